// Shaders on which a driver and a browser disagree. Each verdict is also that of Chromium.
const essl1 = (code) => `precision highp float;\n${code}`;
const essl3 = (code) => `#version 300 es\nprecision highp float;\n${code}`;
const main1 = (body, head = "") => essl1(`${head}\nvoid main() { gl_FragColor = vec4(1); ${body} }`);
const main3 = (body, head = "") => essl3(`out vec4 color; ${head}\nvoid main() { ${body} }`);
const NESTED = "struct A { int a; }; struct B { A a; }; struct C { B b; }; struct D { C c; };";
const HOLDER = "struct S { float a[2]; };";

/** Fragment shaders, each with the words of the rule that it breaks. */
export const REFUSED = [
  ["compare its index with a constant", main1("for (int i = 0; i < n; i++) {}", "uniform int n;")],
  ["start it at a constant", main1("for (int i = n; i < 4; i++) {}", "uniform int n;")],
  ["declare one int or float", main1("int i; for (i = 0; i < 4; i++) {}")],
  ["step its index by a constant", main1("for (int i = 1; i < 4; i *= 2) {}")],
  ["must not change its index", main1("for (int i = 0; i < 4; i++) i++;")],
  ["must not change its index", main1("for (int i = 0; i < 4; i++) f(i);", "void f(inout int a) { a++; }")],
  ["made of constants and loop indices", main1("gl_FragColor = a[n];", "uniform vec4 a[2]; uniform int n;")],
  ["must not be used on an array", main1("S a, b; a = b;", HOLDER)],
  ["must not be used on an array", main1("S a, b; if (a == b) discard;", HOLDER)],
  ["must not choose between", main3("int a[2], b[2]; a = true ? a : b;")],
  ["must not choose between", main3("S a, b; a = true ? a : b;", "struct S { int a; };")],
  ["comma operator", main3("f(), 1;", "void f() {}")],
  ["comma operator", main3("int a[2]; a = (1, a);")],
  ["must have a size", main1("S s; f(s);", "struct S { vec4 v[]; }; void f(out S s) {}")],
  ["nested more than 4 deep", main1("", `${NESTED} struct E { D d; };`)],
  [
    "from -",
    main3("color = textureOffset(t, vec2(0), ivec2(N * 50, 0));", "uniform sampler2D t; const int N = 2;"),
  ],
  ["must have a layout(location)", main3("other = color;", "out vec4 other;")],
  ["must not be used as a value", main3("block;", "uniform Block { vec4 a; } block;")],
  ["must not expand to `defined`", main1("", "#define HAS defined(A)\n#if HAS\n#endif")],
  ["reserved word", main3("float image2DShadow;")],
  ["two underscores in a row", main1("float a__b, __c;")],
  ["larger than 65536 bytes", main3("float a[16385];")],
  ["defined again", main1("", "#define A 1+1\n#define A 1 + 1")],
  ["256 operators deep", main1(`gl_FragColor.x = ${Array(300).fill("x").join("+")};`, "uniform float x;")],
];

export const ACCEPTED = [
  main1(
    "const int N = 2; for (int i = N - 2; i <= N; i += N / 2) gl_FragColor += a[i + 1];",
    "uniform vec4 a[4];",
  ),
  main1("for (float x = 1.0; x > 0.0; x -= 0.5) f(x);", "void f(float a) { a++; }"),
  main1("", NESTED),
  main1("float dmat2 = 1.0, dmat3x4, uint, layout, buffer; gl_FragColor.x = dmat2 + dmat3x4;"),
  main3("float dmat2, GL_OES_texture_3D; color.x = dmat2 + GL_OES_texture_3D;"),
  main3("color = textureOffset(t, vec2(0), ivec2(-8, 7));", "uniform sampler2D t;"),
  main3("color = blocks[1].a;", "uniform Block { vec4 a; } blocks[2];"),
  main3("int a[2]; color.x = float((true ? a[0] : a[1], a.length()));"),
];
