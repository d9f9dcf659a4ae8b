// An old picture tube. Try: mullion run --effect crt.frag -- foot
void mainImage(out vec4 color, in vec2 position) {
  vec2 centred = position / iResolution.xy * 2.0 - 1.0;
  vec2 bent = centred * (1.0 + 0.035 * centred.yx * centred.yx);
  vec2 uv = bent * 0.5 + 0.5;

  // The three guns do not quite meet.
  vec2 apart = vec2(0.7 / iResolution.x, 0.0);
  vec3 beam = vec3(texture(iChannel0, uv + apart).r, texture(iChannel0, uv).g, texture(iChannel0, uv - apart).b);

  float lines = 0.85 + 0.15 * cos(position.y * 3.14159 * 2.0 / 3.0);
  vec2 inside = smoothstep(0.0, 0.008, 1.0 - abs(bent));
  float vignette = 1.0 - 0.22 * dot(centred, centred);
  color = vec4((beam * vec3(1.1, 1.35, 1.15) + vec3(0.0, 0.035, 0.015)) * lines * vignette * inside.x * inside.y, 1.0);
}
