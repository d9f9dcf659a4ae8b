import type { Client } from "./server-client.js";

let lastId = 0;

/** Some clients. A global that is added for an audience is neither shown to any other client nor bound by one. */
export class Audience {
  readonly id = ++lastId;

  /** Call it before the client's first request is handled: it is not told of globals that it has missed. */
  admit(client: Client): void {
    client.server.native.admit(client.handle, this.id);
  }
}
