"use client";

import { createContext, type ReactNode, use, useState } from "react";
import { withBasePath } from "@/components/routes";
import type { ApiRoutes } from "@/lib/server/api/browser-routes";
import { ApiClient } from "./client";
import { fromJsonText, type JsonText } from "./json-text";

// eslint-disable-next-line no-restricted-syntax -- The base path is added right here.
const API_URL = withBasePath("/api/v1");

const ApiContext = createContext<ApiClient | undefined>(undefined);

export function ApiProvider({ routes, children }: { routes: JsonText<ApiRoutes>; children: ReactNode }): ReactNode {
  // Create the client only once. A new client would make every effect that depends on the client run again.
  const [client] = useState(() => new ApiClient(API_URL, fromJsonText(routes)));
  return <ApiContext value={client}>{children}</ApiContext>;
}

export function useApi(): ApiClient {
  const client = use(ApiContext);
  if (!client) throw new Error("useApi needs an ApiProvider above it, as every page under app/(console) has.");
  return client;
}
