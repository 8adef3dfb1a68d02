import { createHash } from "node:crypto";
import { closeSync, existsSync, mkdirSync, openSync, readFileSync, renameSync, writeSync } from "node:fs";
import { join } from "node:path";
import avro from "avsc";
import protobuf from "protobufjs";
import { Random } from "@/dev/demo/random";
import { CACHE } from "@/dev/system/cache";

export const ORDER_COUNT = 1_000_000;
/** The record delimiter for kcat. It never occurs inside the generated records. */
export const SEPARATOR = "\n#~#\n";

const fields = (types: Record<string, unknown>): object[] =>
  Object.entries(types).map(([name, type]) => ({ name, type }));
const record = (name: string, types: Record<string, unknown>): object => ({
  type: "record",
  name,
  fields: fields(types),
});

const AVRO_SCHEMA = record("Order", {
  orderId: "string",
  createdAt: "string",
  status: "string",
  customer: record("Customer", { id: "string", email: "string", tier: "string" }),
  items: { type: "array", items: record("Item", { sku: "string", quantity: "int", price: "double" }) },
  shipping: record("Shipping", { method: "string", country: "string", zip: "string" }),
  total: "double",
  currency: "string",
  riskScore: "int",
});

const PROTOBUF_SCHEMA = `syntax = "proto3";
message Order {
  string order_id = 1;
  string created_at = 2;
  string status = 3;
  Customer customer = 4;
  repeated Item items = 5;
  Shipping shipping = 6;
  double total = 7;
  string currency = 8;
  int32 risk_score = 9;
}
message Customer { string id = 1; string email = 2; string tier = 3; }
message Item { string sku = 1; int32 quantity = 2; double price = 3; }
message Shipping { string method = 1; string country = 2; string zip = 3; }`;

export type OrderFormat = "json" | "avro" | "protobuf";

/** What to register for each format that has a schema. */
export const ORDER_SCHEMAS = {
  avro: { schemaType: "AVRO", schema: JSON.stringify(AVRO_SCHEMA) },
  protobuf: { schemaType: "PROTOBUF", schema: PROTOBUF_SCHEMA },
};

function order(random: Random, number: number): object {
  const customer = random.between(1, 50_000);
  const items = Array.from({ length: random.between(2, 4) }, () => ({
    sku: `SKU-${random.between(10_000, 99_999)}`,
    quantity: random.between(1, 5),
    price: random.money(1, 200),
  }));
  return {
    orderId: `ord-${10_000_000 + number}`,
    createdAt: new Date(1_760_000_000_000 + number * 1000).toISOString(),
    status: random.pick("created", "paid", "shipped", "delivered"),
    customer: { id: `c-${customer}`, email: `customer-${customer}@example.com`, tier: random.pick("standard", "gold") },
    items,
    shipping: {
      method: random.pick("post", "courier"),
      country: random.pick("DE", "FR", "SE"),
      zip: String(random.between(10_000, 99_999)),
    },
    total: Math.round(items.reduce((sum, { quantity, price }) => sum + quantity * price, 0) * 100) / 100,
    currency: "EUR",
    riskScore: random.between(0, 999),
  };
}

/** Returns a function that writes an order as Confluent's serializer for the format would. */
function orderEncoder(format: OrderFormat, schemaId: number): (value: object) => Buffer {
  if (format === "json") return (value) => Buffer.from(JSON.stringify(value));
  // Protobuf's prefix has one more zero byte, which says that the record is the schema's first message.
  const prefix = Buffer.alloc(format === "avro" ? 5 : 6);
  prefix.writeInt32BE(schemaId, 1);
  const avroType = avro.Type.forSchema(AVRO_SCHEMA as avro.Schema);
  const protobufType = protobuf.parse(PROTOBUF_SCHEMA).root.lookupType("Order");
  return (value) =>
    Buffer.concat([prefix, format === "avro" ? avroType.toBuffer(value) : protobufType.encode(value).finish()]);
}

/**
 * Returns the path of a cached file of generated orders, for kcat to produce. Each record starts with its key and a `|`.
 * The orders are the same in every format.
 */
export function orderFile(format: OrderFormat, schemaId = 0): string {
  const version = createHash("sha256")
    .update(readFileSync(new URL(import.meta.url)))
    .digest("hex");
  const folder = join(CACHE, `orders-${version.slice(0, 8)}`);
  const path = join(folder, `${format}-${schemaId}`);
  if (!existsSync(path)) {
    mkdirSync(folder, { recursive: true });
    writeOrders(`${path}.partial`, orderEncoder(format, schemaId));
    renameSync(`${path}.partial`, path);
  }
  return path;
}

function writeOrders(path: string, encode: (value: object) => Buffer): void {
  const random = new Random("orders");
  const separator = Buffer.from(SEPARATOR);
  const file = openSync(path, "w");
  for (let first = 0; first < ORDER_COUNT; first += 10_000) {
    const numbers = Array.from({ length: 10_000 }, (_, index) => first + index);
    const parts = numbers.flatMap((number) => [
      Buffer.from(`ord-${10_000_000 + number}|`),
      encode(order(random, number)),
      separator,
    ]);
    writeSync(file, Buffer.concat(parts));
  }
  closeSync(file);
}
