uniform vec3 water; // a prop; black if it is not given

vec2 random(int seed) {
  uvec2 bits = uint(seed + 1) * uvec2(1597334673u, 3812015801u);
  return vec2((bits.x ^ bits.y) * uvec2(1597334673u, 3812015801u)) / 4294967296.0;
}

// x is the water's height, and y its speed.
vec2 waveAt(vec2 place) {
  return texture(iChannel0, place / iResolution.xy).xy;
}
