import type { Moment } from "@/dev/demo/topic";

const PRODUCTS = [
  { sku: "LAMP-210", name: "Desk lamp", price: 39.9 },
  { sku: "MUG-044", name: "Café mug", price: 12.5 },
  { sku: "DESK-900", name: "Standing desk", price: 549 },
  { sku: "NOTE-015", name: "Dotted notebook", price: 8.75 },
  { sku: "CHAIR-330", name: "Task chair", price: 229 },
  { sku: "CABLE-002", name: "USB-C cable, 2 m", price: 14.99 },
];

const ADDRESSES = [
  { city: "München", country: "DE" },
  { city: "Lyon", country: "FR" },
  { city: "Kraków", country: "PL" },
  { city: "Dublin", country: "IE" },
  { city: "Porto", country: "PT" },
];

export const product = ({ random }: Moment): (typeof PRODUCTS)[number] => random.pick(...PRODUCTS);
export const address = ({ random }: Moment): (typeof ADDRESSES)[number] => random.pick(...ADDRESSES);
export const warehouse = ({ random }: Moment): string => random.pick("wh-north", "wh-north", "wh-south", "wh-east");
export const orderId = ({ serial }: Moment): string => `ord-${100_000 + serial}`;

export function customer({ random }: Moment): { id: string; tier: string } {
  const number = random.skewed(400);
  return { id: `c-${number}`, tier: number % 7 === 0 ? "gold" : "standard" };
}
