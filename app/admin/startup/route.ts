export const dynamic = "force-dynamic";

// Tyto listens only once its configuration and policy are loaded, so to answer at all is to have started.
export { GET } from "@/app/admin/health/route";
