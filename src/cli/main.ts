#!/usr/bin/env node
// Starts commands.ts from its bytecode.
import { join } from "node:path";
import { loadStoredScript } from "../stored-script.js";

loadStoredScript(join(__dirname, "commands.js"))(require, __dirname, (name: string) => import(name));
