// The host's side of linux-dmabuf: its device and its formats.
import { joinModifier } from "../../../gpu/dmabuf.js";
import { nodeWithNumber } from "../../../gpu/drm-nodes.js";
import { type DmabufFeedback, followFeedback } from "../../../wayland/dmabuf-feedback.js";
import type { ZwpLinuxDmabufV1 } from "../../../wayland/generated/client.js";

/** Its facts are known after a round trip. */
export class HostDmabuf {
  device: string | undefined;
  formats: DmabufFeedback["formats"][number][] = [];

  constructor(readonly proxy: ZwpLinuxDmabufV1) {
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
