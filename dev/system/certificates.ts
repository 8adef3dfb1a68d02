import { basename } from "node:path";
import { outputOf, startChild } from "./child";

const REQUEST = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -days 1".split(" ");

/** Writes the path's `.key` and `.crt`, named after it. `more` goes to `openssl req`. */
export function certify(path: string, more: string[]): Promise<string> {
  const names = ["-subj", `/CN=${basename(path)}`, "-keyout", `${path}.key`, "-out", `${path}.crt`];
  return outputOf(startChild("openssl", [...REQUEST, ...names, ...more]));
}

/** A key and its certificate for localhost, in one text. */
export function selfSigned(): Promise<string> {
  return outputOf(startChild("openssl", [...REQUEST, "-nodes", "-keyout", "-", "-subj", "/CN=localhost"]));
}
