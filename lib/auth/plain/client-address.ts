import { isIPv4, isIPv6 } from "node:net";

/** The address that attempts are counted by. Only the entries that our own proxies appended can be believed. */
export function clientAddress(socketAddress: string, headers: Headers, trustedProxies: number): string {
  const hops = [...(headers.get("x-forwarded-for")?.split(",") ?? []), socketAddress];
  return networkOf(hops.at(-1 - trustedProxies)?.trim() ?? "") ?? networkOf(socketAddress) ?? "unknown";
}

/** Some proxies add the port. One IPv6 customer holds a whole /64. */
function networkOf(written: string): string | undefined {
  const address = written
    .replace(/^\[(.*)\](:\d+)?$/, "$1")
    .replace(/^(?:::ffff:)?(\d+\.[\d.]+)(:\d+)?$/i, "$1")
    .replace(/%.*/, "");
  if (isIPv4(address)) return address;
  if (!isIPv6(address)) return undefined;
  const halves = new URL(`http://[${address}]`).hostname.slice(1, -1).split("::");
  const [head = [], tail = []] = halves.map((half) => half.split(":").filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill("0"), ...tail];
  return `${groups.slice(0, 4).join(":")}::/64`;
}
