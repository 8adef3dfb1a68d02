import { backchannelLogout } from "@/lib/server/login/backchannel-logout";

export async function POST(request: Request, { params }: { params: Promise<{ provider: string }> }): Promise<Response> {
  return backchannelLogout(request, (await params).provider);
}
