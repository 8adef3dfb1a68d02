import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { decodeText } from "./decode";
import { readTextFile } from "./read";
import { nearestWord } from "./suggest";

const TEXT = "name: Zürich\nowl: 🦉\n";
const utf32 = (text: string) => Buffer.from(Uint32Array.from([...text], (each) => each.codePointAt(0) ?? 0).buffer);

test.each([
  ["UTF-8", (text: string) => Buffer.from(text)],
  ["UTF-16LE", (text: string) => Buffer.from(text, "utf16le")],
  ["UTF-16BE", (text: string) => Buffer.from(text, "utf16le").swap16()],
  ["UTF-32LE", utf32],
  ["UTF-32BE", (text: string) => utf32(text).swap32()],
])("%s is read with and without a mark, and refused when cut short", (encoding, encode) => {
  expect(decodeText(encode(TEXT))).toBe(TEXT);
  expect(decodeText(encode(`\uFEFF${TEXT}`))).toBe(TEXT);
  expect(() => decodeText(encode(TEXT.trim()).subarray(0, -1))).toThrow(`line 2 is not valid ${encoding}`);
});

test("a code page and a binary file are refused with their line", () => {
  expect(() => decodeText(Buffer.from("a\r\nb\r\nZürich\r\nc", "latin1"))).toThrow(/line 3 .* code page/);
  expect(() => decodeText(Buffer.from("abcd\n\0"))).toThrow("line 2 holds a NUL");
  expect(decodeText(new Uint8Array())).toBe("");
});

test("reading names the path and the cause", () => {
  const folder = mkdtempSync(join(tmpdir(), "tyto-text-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, "a.txt");
  expect(() => readTextFile(file, 4)).toThrow(`Cannot read ${file}: there is no such file.`);
  expect(() => readTextFile(folder, 4)).toThrow("it is a folder");
  writeFileSync(file, "four");
  expect(readTextFile(file, 4)).toBe("four");
  expect(() => readTextFile(file, 3)).toThrow("limit of 3 bytes");
});

test.each([
  ["exclude", "excludes"],
  ["inlcudes", "includes"],
  ["RESOURCE", "resource"],
  ["actions", "allowedActions"],
  ["banana", undefined],
])("%s is nearest to %s", (word, nearest) => {
  expect(nearestWord(word, ["includes", "excludes", "resource", "allowedActions"])).toBe(nearest);
});
