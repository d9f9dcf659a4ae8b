/** Gives a function that returns an object's own state, and makes it at the first call. */
export function perObject<Key extends object, State, Rest extends unknown[] = []>(
  create: (key: Key, ...rest: Rest) => State,
): (key: Key, ...rest: Rest) => State {
  const states = new WeakMap<Key, { readonly state: State }>();
  return (key, ...rest) => {
    const entry = states.get(key) ?? { state: create(key, ...rest) };
    states.set(key, entry);
    return entry.state;
  };
}
