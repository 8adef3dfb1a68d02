// npm runs `prepare` after every install in a checkout, before packing, and twice in an install from git. A package
// needs one build, and a checkout none.
import { spawnSync } from "node:child_process";

const isPacking = ["pack", "publish"].includes(process.env.npm_command ?? "");
const isInstallFromGit = Boolean(process.env._PACOTE_NO_PREPARE_);

if (isPacking || isInstallFromGit) {
  // The build's own tools must really be installed, and here, whatever the outer npm was told.
  const env = {
    ...process.env,
    npm_config_global: "false",
    npm_config_location: "project",
    npm_config_dry_run: "false",
  };
  // `npm pack` keeps standard output for the tarball's name.
  process.exitCode = spawnSync(process.execPath, ["dev/run.js", "build"], { env, stdio: ["ignore", 2, 2] }).status ?? 1;
}
