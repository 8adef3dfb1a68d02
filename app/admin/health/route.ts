export const dynamic = "force-dynamic";

/** Says nothing of Kafka: restarting Tyto would not bring a broker back, and its pages explain the outage. */
export function GET(): Response {
  return Response.json({ isHttpOk: true }, { headers: { "Cache-Control": "no-store" } });
}
