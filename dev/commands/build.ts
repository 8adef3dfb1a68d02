import { ensureBuild } from "@/dev/stack/fresh-build";

export default async function build(): Promise<number> {
  await ensureBuild();
  return 0;
}
