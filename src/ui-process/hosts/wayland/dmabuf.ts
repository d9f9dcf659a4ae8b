// The host's side of linux-dmabuf: its device and its formats.
import { joinModifier } from "../../../gpu/dmabuf.js";
import { nodeWithNumber } from "../../../gpu/drm-nodes.js";
import { type DmabufFeedback, followFeedback } from "../../../wayland/dmabuf-feedback.js";
import { ZwpLinuxDmabufV1 } from "../../../wayland/generated/client.js";
import type { HostConnection } from "./connection.js";

/** Its facts are known after a round trip. */
export class HostDmabuf {
  device: string | undefined;
  formats: DmabufFeedback["formats"][number][] = [];

  /** Versions before 3 do not list modifiers. */
  static bind(connection: HostConnection): HostDmabuf | undefined {
    const proxy = connection.bind(ZwpLinuxDmabufV1);
    return proxy && proxy.version >= 3 ? new HostDmabuf(proxy) : undefined;
  }

  private constructor(readonly proxy: ZwpLinuxDmabufV1) {
    proxy.listen({
      modifier: (fourcc, high, low) => this.formats.push({ fourcc, modifier: joinModifier(high, low) }),
    });
    if (proxy.version < 4) return;
    followFeedback(proxy.getDefaultFeedback(), ({ mainDevice, formats }) => {
      this.device = nodeWithNumber(mainDevice);
      this.formats = [...formats];
    });
  }
}
