const OPTIONS: Readonly<Record<string, string>> = {
  // WebGL promises that a shader's variables start at zero, and shaders written for browsers rely on it.
  glsl_zero_init: "true",
  // Mesa would otherwise announce the option above on standard error.
  MESA_DEBUG: "silent",
};

/** Mesa reads its options from the environment while a display opens. Those already set there win. */
export function withDriverOptions<Result>(openDisplay: () => Result): Result {
  const unset = Object.keys(OPTIONS).filter((name) => process.env[name] === undefined);
  for (const name of unset) process.env[name] = OPTIONS[name];
  try {
    return openDisplay();
  } finally {
    for (const name of unset) delete process.env[name];
  }
}
