import { redirect } from "next/navigation";
import { routes } from "@/components/routes";

export default function AdminPage(): never {
  redirect(routes.adminTab("users"));
}
