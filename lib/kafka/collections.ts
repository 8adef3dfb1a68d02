/** `Map.groupBy`, which Node 20 lacks. */
export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

export function compareText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

/** A value for each of some partitions of some topics. */
export class PartitionMap<Value> {
  private readonly byTopic = new Map<string, Value[]>();

  get(topic: string, partition: number): Value | undefined {
    return this.byTopic.get(topic)?.[partition];
  }

  set(topic: string, partition: number, value: Value): void {
    const values = this.byTopic.get(topic) ?? [];
    values[partition] = value;
    this.byTopic.set(topic, values);
  }
}
