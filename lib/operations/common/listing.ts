import { z } from "zod";

const MAX_PAGE_SIZE = 10_000;

/** Treats an empty query parameter as absent, so that its default applies. An HTML form sends blank fields that way. */
export function queryField<Schema extends z.ZodType>(schema: Schema): z.ZodPreprocess<Schema> {
  return z.preprocess((value) => (value === "" ? undefined : value), schema);
}

export const queryFlag = queryField(z.stringbool().default(false));

export const pagingFields = {
  search: z
    .string()
    .max(1000)
    .default("")
    .describe("Return only the items that contain all of these words, in any letter case."),
  page: queryField(z.coerce.number().int().min(1).default(1)),
  pageSize: queryField(z.coerce.number().int().min(1).max(MAX_PAGE_SIZE).default(50)),
};

export type Sort<Key extends string> = Key | `-${Key}`;

/**
 * The schema of a `sort` query parameter. For example, `sort=size` sorts in ascending order and `sort=-size` in
 * descending order. The first of `keys` is the default.
 */
export function sortField<const Key extends string>(...keys: [Key, ...Key[]]): z.ZodType<Sort<Key>> {
  const sorts = keys.flatMap((key): Sort<Key>[] => [key, `-${key}`]);
  return queryField(z.enum(sorts).default(keys[0] as never));
}

export const pageFields = { total: z.number(), page: z.number(), pageSize: z.number() };

export interface Page<Item> {
  items: Item[];
  total: number;
  page: number;
  pageSize: number;
}

type SortValue = string | number | bigint | null;

function compareValues(a: SortValue, b: SortValue, direction: number): number {
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  if (a < b) return -direction;
  return a > b ? direction : 0;
}

/** A stable sort: equal items keep their order. Null (an unknown or hidden value) sorts last in both directions. */
export function sorted<Item, Key extends string>(
  items: readonly Item[],
  sort: Sort<Key>,
  valueOf: Record<Key, (item: Item) => SortValue>,
): Item[] {
  const direction = sort.startsWith("-") ? -1 : 1;
  const read = valueOf[(direction < 0 ? sort.slice(1) : sort) as Key];
  return items
    .map((item) => ({ item, value: read(item) }))
    .sort((a, b) => compareValues(a.value, b.value, direction))
    .map(({ item }) => item);
}

/** The positions of the items, in the order of `sort`. Items whose value is null are left out. */
export function sortedPositions<Item, Key extends string>(
  items: readonly Item[],
  sort: Sort<Key>,
  valueOf: Record<Key, (item: Item) => SortValue>,
): Uint32Array {
  const direction = sort.startsWith("-") ? -1 : 1;
  const values = items.map(valueOf[(direction < 0 ? sort.slice(1) : sort) as Key]);
  const positions = [...values.keys()].filter((position) => values[position] !== null);
  return Uint32Array.from(positions.sort((a, b) => compareValues(values[a] ?? null, values[b] ?? null, direction)));
}

/**
 * Returns the items for which `isListed` holds. Those that are in `order` come first, in that order, unless `isRanked`
 * rules them out. The others follow in their original order, as items with a null value do in `sorted`.
 */
export function pickInOrder<Item>(
  items: readonly Item[],
  order: Uint32Array,
  isListed: (position: number) => boolean,
  isRanked: (position: number) => boolean = () => true,
): Item[] {
  const picked: Item[] = [];
  const isPicked = new Uint8Array(items.length);
  for (const position of order) {
    if (!isListed(position) || !isRanked(position)) continue;
    picked.push(items[position] as Item);
    isPicked[position] = 1;
  }
  items.forEach((item, position) => {
    if (!isPicked[position] && isListed(position)) picked.push(item);
  });
  return picked;
}

export function pageOf<Item>(
  items: readonly Item[],
  { page, pageSize }: { page: number; pageSize: number },
): Page<Item> {
  return { items: items.slice((page - 1) * pageSize, page * pageSize), total: items.length, page, pageSize };
}
