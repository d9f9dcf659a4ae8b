// Checks on values that come from another process, and the types that they prove.

export type Shape<Value> = (value: unknown) => value is Value;
export type Shaped<Check> = Check extends Shape<infer Value> ? Value : never;

type Fields = Readonly<Record<string, Shape<unknown>>>;
type ShapedFields<Checks extends Fields> = { readonly [Key in keyof Checks]: Shaped<Checks[Key]> };
type Variant<Variants extends Readonly<Record<string, Fields>>> = {
  [Type in keyof Variants]: { readonly type: Type } & ShapedFields<Variants[Type]>;
}[keyof Variants];

const MOST_ITEMS = 4096;
/** Such a text may be kept. A web process cuts its own far shorter, before it maps the lines in them. */
const LONGEST_TEXT = 2 ** 20;

export const anything = (_value: unknown): _value is unknown => true;
export const text = (value: unknown): value is string =>
  typeof value === "string" && value.length <= LONGEST_TEXT;
export const flag = (value: unknown): value is boolean => typeof value === "boolean";
export const finite = (value: unknown): value is number => Number.isFinite(value);

export function isObject(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === "object" && value !== null;
}

export function oneOf<Value>(values: readonly Value[]): Shape<Value> {
  return (value): value is Value => values.some((known) => known === value);
}

export function optional<Value>(shape: Shape<Value>): Shape<Value | undefined> {
  return (value): value is Value | undefined => value === undefined || shape(value);
}

/** A few bytes can describe an array of billions of holes, so the length is checked first. */
export function listOf<Value>(shape: Shape<Value>): Shape<readonly Value[]> {
  return (value): value is Value[] =>
    Array.isArray(value) && value.length <= MOST_ITEMS && Array.from(value).every(shape);
}

export function record<Checks extends Fields>(fields: Checks): Shape<ShapedFields<Checks>> {
  const checks = Object.entries(fields);
  return (value): value is ShapedFields<Checks> =>
    isObject(value) && checks.every(([key, check]) => check(value[key]));
}

/** One of several records, told apart by their `type`. */
export function variant<Variants extends Readonly<Record<string, Fields>>>(
  variants: Variants,
): Shape<Variant<Variants>> {
  const checks = new Map<unknown, Shape<unknown>>(
    Object.entries(variants).map(([type, fields]) => [type, record(fields)]),
  );
  return (value): value is Variant<Variants> => isObject(value) && (checks.get(value.type)?.(value) ?? false);
}
