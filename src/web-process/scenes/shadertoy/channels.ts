// Decides what each channel of a pass holds, and opens it.
import { messageOf } from "../../../errors.js";
import type { PageImage } from "../../../web.js";
import type { ScenePage } from "../../page/page-context.js";
import { BufferChannel } from "./buffer-channel.js";
import { type Channel, emptyChannel, imageChannel } from "./channel.js";
import { KeyboardChannel } from "./keyboard-channel.js";
import type { BufferName, ChannelSampling, ChannelSetting, ToyPass, ToyProject } from "./project.js";
import { SourceChannel } from "./source-channel.js";

export interface ChannelContext {
  readonly gl: WebGL2RenderingContext;
  readonly page: ScenePage;
  readonly props: Readonly<Record<string, unknown>>;
  /** For a channel whose picture changes of itself. */
  redraw(): void;
}

export interface OpenChannel {
  readonly channel: Channel;
  readonly sampling: ChannelSampling;
}

/** The channels of one page. Passes that name the same thing share it. */
export class Channels {
  readonly buffers = new Map<BufferName, BufferChannel>();
  keyboard: KeyboardChannel | undefined;
  readonly #context: ChannelContext;
  readonly #project: ToyProject;
  readonly #images = new Map<string, Promise<Channel>>();

  constructor(context: ChannelContext, project: ToyProject) {
    this.#context = context;
    this.#project = project;
    for (const { buffer } of project.passes)
      if (buffer) this.buffers.set(buffer, new BufferChannel(context.gl));
  }

  /** What the page is given for a channel takes the place of anything but a buffer or the keyboard that the pass names. */
  async open(pass: ToyPass, index: number): Promise<OpenChannel> {
    const own = pass.channels[index];
    const path = this.#context.props[`iChannel${index}`];
    const fixed = own?.kind === "buffer" || own?.kind === "keyboard";
    const given = typeof path === "string" && !fixed ? ({ ...own, kind: "image", path } as const) : undefined;
    const setting = given ?? own ?? this.#project.defaults[index];
    const live = fixed ? undefined : this.source(`iChannel${index}`, own?.flip);
    const channel = await (live ?? this.#channelFor(setting, `${pass.file}: iChannel${index}`));
    const { filter = channel.sampling.filter, wrap = channel.sampling.wrap } = setting ?? {};
    return { channel, sampling: { filter, wrap } };
  }

  #channelFor(setting: ChannelSetting | undefined, described: string): Channel | Promise<Channel> {
    const { gl, page, redraw } = this.#context;
    if (!setting) return emptyChannel(gl, "2D");
    if (setting.kind === "buffer") return this.buffers.get(setting.buffer) ?? emptyChannel(gl, "2D");
    if (setting.kind === "keyboard") {
      this.keyboard ??= new KeyboardChannel(gl, page, redraw);
      return this.keyboard;
    }
    if (setting.kind === "missing") {
      console.warn(`${described} is ${setting.what}, which cannot be played, so it is black.`);
      return emptyChannel(gl, setting.sampler);
    }
    if (setting.kind === "image") return this.image(setting.path, setting.flip);
    const { paths, cube, flip = true } = setting;
    return this.#once([paths, cube, flip], () => this.#openMedia(paths, cube, flip, described));
  }

  /** Undefined unless the page has a source of that name. */
  source(name: string, flip = true): Promise<Channel> | undefined {
    const { gl, page, redraw } = this.#context;
    const source = Object.hasOwn(page.sources, name) ? page.sources[name] : undefined;
    return source && this.#once({ name, flip }, async () => new SourceChannel(gl, source, flip, redraw));
  }

  image(path: string, flip = true): Promise<Channel> {
    const { gl, page } = this.#context;
    return this.#once([path, flip], async () => imageChannel(gl, [await page.loadImage(path)], flip));
  }

  #once(description: unknown, open: () => Promise<Channel>): Promise<Channel> {
    const key = JSON.stringify(description);
    const opening = this.#images.get(key) ?? open();
    this.#images.set(key, opening);
    return opening;
  }

  async #openMedia(
    paths: readonly string[],
    cube: boolean,
    flip: boolean,
    described: string,
  ): Promise<Channel> {
    const { gl, page } = this.#context;
    const problems: string[] = [];
    for (const path of paths) {
      // The site numbers the faces of a cube from the second on.
      const faces = cube ? [1, 2, 3, 4, 5].map((face) => path.replace(/\.\w+$/, `_${face}$&`)) : [];
      try {
        const images: PageImage[] = await Promise.all([path, ...faces].map((each) => page.loadImage(each)));
        return imageChannel(gl, images, flip);
      } catch (error) {
        problems.push(messageOf(error));
      }
    }
    console.warn(
      `${described} is black. ${problems[0]} Save it from the site beside the export, or name an image in a prop.`,
    );
    return emptyChannel(gl, cube ? "Cube" : "2D");
  }
}
