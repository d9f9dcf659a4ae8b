// One step of the wave equation. iChannel0 is this buffer as the last frame left it.
void mainImage(out vec4 state, in vec2 place) {
  vec2 wave = waveAt(place);
  vec2 unit = vec2(1, 0);
  float around = waveAt(place + unit).x + waveAt(place - unit).x + waveAt(place + unit.yx).x + waveAt(place - unit.yx).x;
  wave.y = (wave.y + 0.45 * (around - 4.0 * wave.x)) * 0.995;
  wave.x = (wave.x + wave.y) * 0.998;

  vec2 drop = iMouse.z > 0.0 ? iMouse.xy : random(iFrame) * iResolution.xy;
  if (iMouse.z > 0.0 || iFrame % 20 == 0) wave.x -= 3.0 * (1.0 - smoothstep(0.0, 8.0, distance(place, drop)));
  state = vec4(wave, 0, 0);
}
