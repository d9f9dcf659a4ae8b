// The GPU renders into GBM buffers, which the UI process imports: no pixel passes through the processor.
import { messageOf, TransportError } from "../../errors.js";
import { type DmabufLayout, splitModifier } from "../../gpu/dmabuf.js";
import { type DmabufFeedback, followFeedback } from "../../wayland/dmabuf-feedback.js";
import { type ZwpLinuxBufferParamsV1, ZwpLinuxDmabufV1 } from "../../wayland/generated/client.js";
import { type Device, openDevice } from "../gl/device.js";
import { type DmabufTarget, type DmabufTargetFactory, openDmabufTargets } from "../gl/dmabuf-target.js";
import { openReadbackTargets } from "../gl/readback-target.js";
import type { ShmTargetFactory } from "../gl/render-target.js";
import { shareShmTarget } from "./shm.js";
import type { SharedTarget, Transport, TransportOptions } from "./transport.js";

export async function openDmabuf({ embedder, device: node }: TransportOptions): Promise<Transport> {
  const dmabuf = embedder.connection.bind(ZwpLinuxDmabufV1);
  if (!dmabuf) throw new TransportError("the UI process takes no dma-bufs");
  let device: Device | undefined;
  try {
    const { formats } = await defaultFeedback(dmabuf);
    device = openDevice({ node });
    const create = openDmabufTargets(device, (fourcc) =>
      formats.flatMap((entry) => (entry.fourcc === fourcc ? [entry.modifier] : [])),
    );
    await checkImport(dmabuf, device, create);
    let readback: ShmTargetFactory | undefined;
    return {
      device,
      createTarget(context, request) {
        try {
          return share(dmabuf, create(context, request));
        } catch (error) {
          // A GPU can run out of memory, or have a lower limit for shared buffers than for textures.
          if (!readback) process.emitWarning(`Some frames are read back, because ${messageOf(error)}.`);
          readback ??= openReadbackTargets(context.device);
          return shareShmTarget(embedder.shm, readback(context, request), false);
        }
      },
    };
  } catch (error) {
    device?.close();
    dmabuf.destroy();
    throw error;
  }
}

async function defaultFeedback(dmabuf: ZwpLinuxDmabufV1): Promise<DmabufFeedback> {
  const proxy = dmabuf.getDefaultFeedback();
  const feedback = await new Promise<DmabufFeedback>((resolve) => followFeedback(proxy, resolve));
  proxy.destroy();
  return feedback;
}

function describe(dmabuf: ZwpLinuxDmabufV1, { planes, modifier }: DmabufLayout): ZwpLinuxBufferParamsV1 {
  const params = dmabuf.createParams();
  for (const [index, { fd, offset, stride }] of planes.entries())
    params.add(fd, index, offset, stride, ...splitModifier(modifier));
  return params;
}

/** Asks in the way that may fail without ending the connection, which pages cannot wait for later. */
async function checkImport(
  dmabuf: ZwpLinuxDmabufV1,
  device: Device,
  create: DmabufTargetFactory,
): Promise<void> {
  for (const alpha of [true, false]) {
    const target = create(device.context, { width: 64, height: 64, alpha });
    const params = describe(dmabuf, target.layout);
    try {
      await new Promise<void>((resolve, reject) => {
        params.listen({
          created: (buffer) => resolve(buffer.destroy()),
          failed: () =>
            reject(new TransportError(`the UI process cannot import buffers from ${device.info.node}`)),
        });
        params.create(target.width, target.height, target.layout.fourcc, 0);
      });
    } finally {
      params.destroy();
      target.close();
    }
  }
}

function share(dmabuf: ZwpLinuxDmabufV1, target: DmabufTarget): SharedTarget {
  const params = describe(dmabuf, target.layout);
  const buffer = params.createImmed(target.width, target.height, target.layout.fourcc, 0);
  params.destroy();
  const close = (): void => {
    buffer.destroy();
    target.close();
  };
  return { ...target, takeBuffer: () => buffer, close };
}
