import { hasLogin, listenAddressOf } from "@/lib/config/login-mode";
import { isLoopback } from "@/lib/config/loopback";
import type { Config } from "@/lib/config/schema";

/**
 * With no login, being on this machine is the only credential. A web page can point its own name at 127.0.0.1 and so
 * reach the port from the operator's browser, but it cannot choose the Host header.
 */
export function acceptsHost(config: Config, host: string | undefined): boolean {
  if (hasLogin(config) || !isLoopback(listenAddressOf(config) ?? "")) return true;
  const hostname = /^(\[[^\]]+\]|[^:]+)(:\d+)?$/.exec(host ?? "")?.[1] ?? "";
  if (isLoopback(hostname)) return true;
  // An operator who named a role and an address has put a proxy in front on purpose.
  const { publicUrl } = config.server;
  return Boolean(config.login.anonymousRole && publicUrl && new URL(publicUrl).hostname === hostname.toLowerCase());
}

export function securityHeaders(config: Config): Record<string, string> {
  return {
    "Content-Security-Policy": "frame-ancestors 'none'; base-uri 'none'; object-src 'none'",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Permissions-Policy": "camera=(), geolocation=(), microphone=()",
    // Addresses hold topic names. `no-referrer` would also blank the Origin of our own forms.
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    ...(config.server.publicUrl?.startsWith("https:") && { "Strict-Transport-Security": "max-age=31536000" }),
  };
}
