/** Node allows no `import()` in stored bytecode, so there the build puts main.ts's copy in place of this. */
export const importModule = (url: string) =>
  url.endsWith(".json") ? import(url, { with: { type: "json" } }) : import(url);
