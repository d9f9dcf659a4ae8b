import type { LoadOptions, Page, UIProcess, View, Window, WindowOptions } from "mullion";

/** What a demo's default export is given: the UI process, with the command line's options applied. */
export interface Stage {
  readonly ui: UIProcess;
  createWindow(options: WindowOptions): Promise<Window>;
  /** Loads a file of examples/scenes. */
  load(view: View, scene: string, options?: LoadOptions): Promise<Page>;
  /** The path of a file below examples/. */
  asset(name: string): string;
}
