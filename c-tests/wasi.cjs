// Runs a C test that was compiled for WASI: node wasi.cjs TEST.wasm [NAME=VALUE...]
const { readFileSync } = require("node:fs");
const { WASI } = require("node:wasi");

const env = Object.fromEntries(process.argv.slice(3).map((setting) => setting.split("=")));
const wasi = new WASI({ version: "preview1", env, returnOnExit: true });
const compiled = new WebAssembly.Module(readFileSync(process.argv[2]));
process.exitCode = wasi.start(new WebAssembly.Instance(compiled, { wasi_snapshot_preview1: wasi.wasiImport }));
