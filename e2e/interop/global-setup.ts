import { ensureKeycloak } from "@/dev/keycloak/install";
import { ensureBuild } from "@/dev/stack/fresh-build";

export default async function setUp() {
  await ensureBuild();
  await ensureKeycloak();
}
