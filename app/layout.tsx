import "@fontsource-variable/inter";
import "@fontsource-variable/jetbrains-mono";
import "./globals.css";
import { cookies } from "next/headers";
import type { ReactNode } from "react";
import { withBasePath } from "@/components/routes";
import { THEME_COOKIE, themeFrom } from "@/components/shell/theme";
import { PageRefreshProvider } from "@/components/ui/refresh/page-refresh";

export default async function RootLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const theme = themeFrom((await cookies()).get(THEME_COOKIE)?.value);
  return (
    <html lang="en" data-theme={theme}>
      <head>
        <link rel="icon" type="image/svg+xml" href={withBasePath("/icon.svg")} />
        {/* By default browsers fetch a manifest without cookies, which a proxy that requires a login would refuse. */}
        <link rel="manifest" href={withBasePath("/manifest.webmanifest")} crossOrigin="use-credentials" />
      </head>
      <body>
        <PageRefreshProvider>{children}</PageRefreshProvider>
      </body>
    </html>
  );
}
