const RESERVED = new Set(["interface", "class", "default", "new"]);

export function pascalCase(name: string): string {
  return name.replace(/(?:^|_)(.)/g, (_match, letter: string) => letter.toUpperCase());
}

export function camelCase(name: string): string {
  return name.replace(/_(.)/g, (_match, letter: string) => letter.toUpperCase());
}

export function parameterName(name: string): string {
  return RESERVED.has(name) ? `${name}Name` : camelCase(name);
}
