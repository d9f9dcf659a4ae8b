// npm's postpack script. A checkout keeps no second copy of its binaries, which would go stale.
import { removePrebuilt } from "./setup/prebuilt.js";

removePrebuilt();
