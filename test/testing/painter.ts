import { TestClient } from "../support/client.js";

/** Puts a client in the view. The result shows a buffer of the view's size, filled as `client.buffer` fills it. */
export async function painterOf(view) {
  const client = await TestClient.connect(view.ui);
  const surface = await client.surfaceIn(view);
  return (fill) => {
    client.draw(surface, client.buffer(view.bounds.width, view.bounds.height, fill));
    return client.roundtrip();
  };
}

/** The error that a promise must reject with. */
export function failureOf(promise) {
  return promise.then(
    () => Promise.reject(new Error("It did not fail.")),
    (error) => error,
  );
}
