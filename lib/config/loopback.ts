import { BlockList, isIP } from "node:net";

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet("127.0.0.0", 8);
LOOPBACK.addAddress("::1", "ipv6");

/** Judges the name as written and never asks DNS, whose answer a hostile page can change. */
export function isLoopback(hostname: string): boolean {
  const bare = hostname.toLowerCase().replace(/^\[(.*)\]$/, "$1");
  const version = isIP(bare);
  return version === 0 ? bare === "localhost" : LOOPBACK.check(bare, version === 6 ? "ipv6" : "ipv4");
}
