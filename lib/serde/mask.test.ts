import { expect, test } from "vitest";
import { parseMaskedField } from "@/lib/policy/masks";
import { detectPlain } from "./plain";
import { maskPayload } from "./mask";
import { decodeMapped } from "./with-schema";

const mask = (path, text) => maskPayload(detectPlain(Buffer.from(text)), [parseMaskedField(path).steps]);

test.each([
  ["value.a", '{ "a": {"x":1}, "id": 73314510714175488 }', '{"a":M,"id":73314510714175488}'],
  ["value.a", '{"a":1,"b":"a","\\u0061":2,"A":3}', '{"a":M,"b":"a","\\u0061":M,"A":M}'],
  ["VALUE.card_number", '{"cardNumber":1}', '{"cardNumber":M}'],
  ["value.c[*].n", '{"c":[{"n":1,"m":2},{"n":3},4,null]}', '{"c":[{"n":M,"m":2},{"n":M},M,null]}'],
  ["value.c[*].n", '{"c":{"n":1}}', '{"c":{"n":M}}'],
  ["value.c[*].n", '{"c":"[{\\"n\\":1}]"}', '{"c":M}'],
  ["value.c[*]", '{"c":5}', '{"c":M}'],
  ["value.c.n", '{"c":[[{"n":1}]]}', '{"c":[[{"n":M}]]}'],
  ["value.c[1]", '{"c":[1,2,3]}', '{"c":[1,M,3]}'],
  ["value.c.*", '{"c":{"x":1,"y":[2]},"d":3}', '{"c":{"x":M,"y":M},"d":3}'],
  ['value["a.b"]', '{"a.b":1,"a":{"b":2}}', '{"a.b":M,"a":{"b":2}}'],
  ["value.a", '[{"a":1},{"b":"\\"}"}]', '[{"a":M},{"b":"\\"}"}]'],
])("%s on %s", (path, text, expected) => {
  expect(mask(path, text).text()).toBe(expected.replaceAll("M", '"[masked]"'));
});

test.each(["a=secret", '{"a":"secret"', "<a>secret</a>"])("%s is withheld, and its error quotes nothing", (text) => {
  const withheld = mask("value.a", text);
  expect([withheld.format, withheld.text(), withheld.value()]).toEqual(["withheld", "", null]);
  expect(withheld.error).not.toContain("secret");
});

test.each(["email", "values.a", "value.", "value..a", "value[x]", "value.a b"])("%s is no path", (text) => {
  expect(parseMaskedField(text)).toBeUndefined();
});

test("a Protobuf field is masked under its declared name as well as its json_name", () => {
  const text = 'syntax = "proto3"; message Card { string card_number = 1 [json_name = "pan"]; }';
  const decoded = decodeMapped(Buffer.from("0a0134", "hex"), "Card", {
    format: "protobuf",
    digest: "card",
    sources: [{ name: "card.proto", text }],
  });
  for (const name of ["card_number", "pan"]) expect(maskPayload(decoded, [[name]]).text()).toBe('{"pan":"[masked]"}');
});
