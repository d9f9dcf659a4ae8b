// Northern lights over a mountain lake, written as for Shadertoy. Drag to look around.
// All of its noise has one dimension, which keeps it cheap enough for a software renderer.

const vec3 NIGHT = vec3(0.027, 0.035, 0.098);
const vec3 DUSK = vec3(0.118, 0.102, 0.290);
const vec3 VIOLET = vec3(0.486, 0.361, 1.0);
const vec3 TEAL = vec3(0.176, 0.886, 0.769);
const vec3 ROSE = vec3(1.0, 0.365, 0.561);
const float SHORE = 0.24;

// Each function of a vec3 works on three curtains, or three octaves, at once.
vec3 hash(vec3 n) {
  n = fract(n * 0.1031);
  n *= n + 33.33;
  return fract(n * (n + n));
}

vec3 noise(vec3 x) {
  vec3 cell = floor(x), f = x - cell;
  return mix(hash(cell), hash(cell + 1.0), f * f * (3.0 - 2.0 * f));
}

// A sine-like wave of period 1.
vec3 wave(vec3 x) {
  vec3 f = abs(fract(x) * 2.0 - 1.0);
  return f * f * (6.0 - 4.0 * f) - 1.0;
}

vec3 aurora(vec2 p, float time) {
  vec3 sway = wave(p.x * vec3(0.62, 0.85, 1.1) + time * vec3(0.031, -0.024, 0.019) + vec3(0.62, 0.2, 0.45));
  vec3 fold = wave(p.x * vec3(1.9, 2.4, 3.1) + sway * 0.3 - time * vec3(0.06, -0.05, 0.07));
  vec3 hem = vec3(0.37, 0.25, 0.14) + sway * vec3(0.1, 0.06, 0.03) + fold * vec3(0.022, 0.016, 0.01);

  // The rays lean towards a point overhead, and bunch up in the folds.
  vec3 along = p.x * (1.0 + 0.35 * p.y) + fold * 0.035 + vec3(11, 23, 37);
  vec3 rays = noise(along * vec3(46, 62, 80) + time * vec3(0.9, -0.7, 0.6));
  vec3 height = (p.y - hem) * vec3(5.0, 7.5, 11.0);
  vec3 fade = 1.0 / (1.0 + max(height, 0.0) * (1.25 - 0.55 * rays));
  vec3 light = smoothstep(-0.16, 0.1, height) * fade * fade * (0.85 + 0.25 * rays);
  light *= vec3(1.15, 0.7, 0.45) * (0.72 + 0.28 * fold.yzx * sway.zxy - 0.25 * sway.yzx);

  vec3 high = smoothstep(0.1, 1.2, height);
  float haze = dot(1.0 / (1.0 + 3.0 * height * height), vec3(0.06));
  return TEAL * (dot(light, 1.0 - high) + haze) + mix(VIOLET, ROSE, 0.25 + 0.25 * sway.y) * dot(light, high) * 1.7;
}

float stars(vec2 p, float time) {
  vec2 cell = floor(p * 36.0);
  vec3 random = hash(cell.x * vec3(7.1, 3.7, 5.3) + cell.y * vec3(31.3, 57.9, 83.1));
  vec2 offset = (p * 36.0 - cell - 0.2 - 0.6 * random.xy) * iResolution.y / 36.0;
  float twinkle = 0.6 + 0.8 * abs(fract(time * 0.3 + random.x * 9.0) - 0.5);
  return max(1.0 - 0.6 * dot(offset, offset), 0.0) * max(random.z * 4.0 - 3.0, 0.0) * twinkle;
}

// Sharp peaks, from the sum of three zigzags.
float ridge(float x) {
  vec3 zigzag = abs(fract(x * vec3(1.3, 4.7, 15.1) + vec3(0.1, 0.35, 0.7)) - 0.5);
  return dot(zigzag, vec3(0.2, 0.062, 0.016));
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
  float pixel = 1.0 / iResolution.y;
  vec2 p = vec2(fragCoord.x - 0.5 * iResolution.x - 0.4 * iMouse.x, fragCoord.y) * pixel - vec2(0, SHORE);

  // The lake shows the same sky, upside down and rippled.
  float depth = max(-p.y, 0.0);
  vec3 ripple = wave(vec3(3.1, 1.3, 0.7) / (depth + 0.07) + p.x * vec3(0.9, -1.7, 2.3) + iTime * vec3(0.5, 0.3, 0.2));
  p = vec2(p.x + (ripple.x + ripple.y) * depth * 0.035, abs(p.y) + depth * (1.25 + 0.05 * ripple.z));

  vec3 color = mix(DUSK, NIGHT, smoothstep(0.0, 0.6, p.y)) + aurora(p, iTime);
  color += stars(p, iTime) * step(depth, 0.0);

  float far = ridge(p.x) + 0.005;
  float near = ridge(p.x * 0.7 + 3.42) * 0.9 * min(abs(p.x) * 1.8, 1.0) - 0.012;
  color = mix(color, mix(DUSK * 1.1 + TEAL * 0.07, DUSK * 0.55, min(p.y * 9.0, 1.0)), smoothstep(-pixel, pixel, far - p.y));
  color = mix(color, NIGHT, smoothstep(-pixel, pixel, near - p.y));

  fragColor = vec4(depth > 0.0 ? mix(color, NIGHT, 0.2 + depth) : color, 1);
}
