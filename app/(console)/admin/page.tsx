import { redirect } from "next/navigation";
import { adminAddress } from "@/components/admin/addresses";

export default function AdminPage(): never {
  redirect(adminAddress("users"));
}
