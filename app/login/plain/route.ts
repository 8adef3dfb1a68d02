export { passwordLogin as POST } from "@/lib/console/login/password";
