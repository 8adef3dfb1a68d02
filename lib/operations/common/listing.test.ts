import fc from "fast-check";
import { expect, test } from "vitest";
import { pickInOrder, sorted, sortedPositions } from "./listing";

const item = fc.record({ size: fc.option(fc.nat(3)), isListed: fc.boolean(), showsSize: fc.boolean() });

test("picking from the shared order equals filtering, hiding values and then sorting", () => {
  const property = fc.property(fc.array(item), fc.constantFrom("size", "-size"), (generated, sort) => {
    const items = generated.map((each, id) => ({ id, ...each }));
    const order = sortedPositions(items, sort, { size: ({ size }) => size });
    const picked = pickInOrder(
      items,
      order,
      (at) => items[at].isListed,
      (at) => items[at].showsSize,
    );
    const listed = items.filter(({ isListed }) => isListed);
    expect(picked).toEqual(sorted(listed, sort, { size: ({ size, showsSize }) => (showsSize ? size : null) }));
  });
  fc.assert(property, { seed: 1 });
});
