// mullion_embedder_v1: tokens by which clients claim views, and shared memory that they may ask for.
import { system } from "../../system/system.js";
import { MullionEmbedderV1Error } from "../../wayland/generated/enums.js";
import {
  MullionEmbedderV1,
  type MullionMemoryV1,
  type MullionViewV1,
  type WlSurface,
} from "../../wayland/generated/server.js";
import { ProtocolError } from "../../wayland/resource.js";
import type { Client } from "../../wayland/server-client.js";
import type { Compositor } from "./compositor.js";
import { Surface } from "./surface.js";
import { ViewClaim } from "./view-claim.js";

/** What has been set aside for one web process or one program. */
export class Grant {
  readonly claims = new Map<string, ViewClaim>();
  readonly #offers = new Map<number, { readonly fd: number; readonly size: number }>();
  #lastKey = 0;

  constructor(
    readonly isFor: (client: Client) => boolean,
    private readonly onClose: () => void,
  ) {}

  /** A claim stays known after it is closed, so that presenting its token late is no error. */
  issueClaim(): ViewClaim {
    const claim = new ViewClaim(system().randomBytes(16).toString("hex"));
    this.claims.set(claim.token, claim);
    return claim;
  }

  /** Returns the key to ask by. The descriptor stays the caller's. */
  offerMemory(fd: number, size: number): number {
    this.#offers.set(++this.#lastKey, { fd: system().tieToThread(system().duplicate(fd)), size });
    return this.#lastKey;
  }

  /** Returns whether there was such an offer. */
  sendMemory(memory: MullionMemoryV1, key: number): boolean {
    const offer = this.#offers.get(key);
    if (!offer) return false;
    this.#offers.delete(key);
    memory.sendOpened(offer.fd, Math.floor(offer.size / 2 ** 32), offer.size % 2 ** 32);
    system().close(offer.fd);
    return true;
  }

  /** For when its clients are gone. */
  close(): void {
    for (const { fd } of this.#offers.values()) system().close(fd);
    this.#offers.clear();
    this.claims.clear();
    this.onClose();
  }
}

export class MullionViews {
  readonly #grants = new Set<Grant>();

  constructor(compositor: Compositor) {
    compositor.server.addGlobal(MullionEmbedderV1, (embedder) =>
      embedder.implement({
        claimView: (view, surface, token) => this.#claim(embedder, view, surface, token),
        openMemory: (memory, key) => {
          if (!this.#grantOf(embedder.client)?.sendMemory(memory, key)) memory.sendFailed();
        },
      }),
    );
  }

  /** `isFor` tells which clients may use what the grant holds. */
  grant(isFor: (client: Client) => boolean): Grant {
    const grant: Grant = new Grant(isFor, () => this.#grants.delete(grant));
    this.#grants.add(grant);
    return grant;
  }

  #grantOf(client: Client): Grant | undefined {
    return [...this.#grants].find((grant) => grant.isFor(client));
  }

  #claim(embedder: MullionEmbedderV1, view: MullionViewV1, resource: WlSurface, token: string): void {
    const claims = this.#grantOf(embedder.client)?.claims;
    const claim = claims?.get(token);
    if (!claim) {
      const message = "the token is unknown, used, or meant for another client";
      throw new ProtocolError(embedder, MullionEmbedderV1Error.invalidToken, message);
    }
    const surface = Surface.of(resource);
    surface.assignRole({ name: "mullion_view_v1" }, embedder, MullionEmbedderV1Error.role);
    view.onDispose(() => {
      surface.role = undefined;
    });
    claims?.delete(token);
    claim.bind(view, surface);
  }
}
