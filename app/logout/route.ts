export { signOut as POST } from "@/lib/console/login/response";
