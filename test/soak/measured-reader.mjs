import reader from "../scenes/reader.mjs";
import { settledMegabytes } from "./settled-memory.mjs";

export default (page) => ({ ...reader(page), settledMegabytes });
