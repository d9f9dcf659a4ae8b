// Rain on a tiled pool. Drag to stir it.
void mainImage(out vec4 color, in vec2 place) {
  vec2 slope = vec2(waveAt(place + vec2(1, 0)).x, waveAt(place + vec2(0, 1)).x) - waveAt(place).x;
  vec2 tile = abs(fract((place + 60.0 * slope) / 40.0) - 0.5);
  float grout = smoothstep(0.44, 0.48, max(tile.x, tile.y));
  vec3 tint = water == vec3(0) ? vec3(0.1, 0.5, 0.65) : water;
  color = vec4(mix(tint, tint + 0.25, grout) + 3.0 * dot(slope, vec2(0.6, -0.8)), 1);
}
