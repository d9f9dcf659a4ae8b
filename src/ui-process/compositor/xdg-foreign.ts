// xdg-foreign: a window of one client becomes the dialog of another's, in the same view. GTK 3 and 4.8 know only
// the first version, which differs from the second in its names.

import { perObject } from "../../per-object.js";
import { ZxdgExporterV2Error, ZxdgImportedV2Error } from "../../wayland/generated/enums.js";
import {
  type WlSurface,
  type ZxdgExportedV1,
  type ZxdgExportedV2,
  ZxdgExporterV1,
  ZxdgExporterV2,
  type ZxdgImportedV1,
  type ZxdgImportedV2,
  ZxdgImporterV1,
  ZxdgImporterV2,
} from "../../wayland/generated/server.js";
import { ProtocolError, type Resource } from "../../wayland/resource.js";
import { type ProgramGlobals, type ProgramView, viewLimit } from "./program-globals.js";
import { SeatClient } from "./seat/seat-client.js";
import { Surface } from "./surface.js";
import { ShellSurface } from "./xdg-surface.js";
import { Toplevel } from "./xdg-toplevel.js";

type Imported = ZxdgImportedV1 | ZxdgImportedV2;

interface Export {
  readonly toplevel: Toplevel;
  /** Each with what undoes it. */
  readonly imports: Map<Imported, () => void>;
}

const MOST_CHILDREN = 32;
const exportsOf = perObject(() => new Map<string, Export>());
const count = viewLimit(1024, "exported and imported windows");

export function addXdgForeign(globals: ProgramGlobals): void {
  globals.add(ZxdgExporterV1, (exporter, view) =>
    exporter.implement({ export: (id, surface) => exportWindow(view, exporter, id, surface) }),
  );
  globals.add(ZxdgExporterV2, (exporter, view) =>
    exporter.implement({ exportToplevel: (id, surface) => exportWindow(view, exporter, id, surface) }),
  );
  globals.add(ZxdgImporterV1, (importer, view) =>
    importer.implement({ import: (id, handle) => importWindow(view, id, handle) }),
  );
  globals.add(ZxdgImporterV2, (importer, view) =>
    importer.implement({ importToplevel: (id, handle) => importWindow(view, id, handle) }),
  );
}

function exportWindow(
  view: ProgramView,
  exporter: Resource,
  exported: ZxdgExportedV1 | ZxdgExportedV2,
  surface: WlSurface,
): void {
  const toplevel = toplevelOf(surface, exporter, ZxdgExporterV2Error.invalidSurface);
  count(view, exported);
  const handle = `mullion-${exported.client.server.nextSerial()}`;
  const imports: Export["imports"] = new Map();
  exportsOf(view).set(handle, { toplevel, imports });
  const revoke = (): void => {
    stopWatching();
    exportsOf(view).delete(handle);
    for (const [imported, undo] of imports) {
      undo();
      SeatClient.of(imported).outbox.post(() => imported.sendDestroyed());
    }
  };
  const stopWatching = toplevel.resource.onDispose(revoke);
  exported.onDispose(revoke);
  exported.sendHandle(handle);
}

function importWindow(view: ProgramView, imported: Imported, handle: string): void {
  const found = exportsOf(view).get(handle);
  if (!found) {
    imported.sendDestroyed();
    return;
  }
  count(view, imported);
  const { toplevel: parent, imports } = found;
  /** Each with what stops watching for its end. */
  const children = new Map<Toplevel, () => void>();
  const undo = (): void => {
    imports.delete(imported);
    imported.implement(undefined);
    for (const [child, stopWatching] of children) {
      stopWatching();
      if (child.parent === parent) child.setParent(null);
    }
    children.clear();
  };
  imports.set(imported, undo);
  imported.onDispose(undo);
  imported.implement({
    setParentOf(surface) {
      const child = toplevelOf(surface, imported, ZxdgImportedV2Error.invalidSurface);
      if (children.size >= MOST_CHILDREN)
        throw ProtocolError.exhausted(`an imported window may be given at most ${MOST_CHILDREN} dialogs`);
      child.setParent(parent.resource);
      if (!children.has(child))
        children.set(
          child,
          child.resource.onDispose(() => children.delete(child)),
        );
    },
  });
}

function toplevelOf(surface: WlSurface, errorResource: Resource, code: number): Toplevel {
  const { role } = Surface.of(surface);
  if (role instanceof ShellSurface && role.role instanceof Toplevel) return role.role;
  throw new ProtocolError(errorResource, code, "the surface is not an xdg_toplevel");
}
