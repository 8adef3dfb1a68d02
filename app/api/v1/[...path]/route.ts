// In production, lib/server/app.ts answers these requests before they reach Next.js. This route serves dev mode.
import { handleApiRequest } from "@/lib/server/api/api";

export const dynamic = "force-dynamic";

export {
  handleApiRequest as DELETE,
  handleApiRequest as GET,
  handleApiRequest as PATCH,
  handleApiRequest as POST,
  handleApiRequest as PUT,
};
