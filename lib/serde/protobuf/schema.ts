import type * as Protobuf from "protobufjs";
import { MAX_DEPTH, reasonOf } from "@/lib/serde/decoded";
import { lazyPackage } from "@/lib/serde/lazy";
import type { SchemaBundle } from "@/lib/serde/plan";
import { GOOGLE_TYPES } from "./google-types";

const protobuf = lazyPackage<typeof Protobuf>("protobufjs");
const IDENTIFIER = /^[A-Za-z_]\w*$/;
const SHIPPED_AS_JSON = /^google\/protobuf\/(api|descriptor|source_context|type)\.proto$/;

export interface ProtoSchema {
  root: Protobuf.Root;
  /** The last source's top-level messages, in the order that message indexes count. */
  messages: Protobuf.Type[];
}

export function isMessage(object: Protobuf.ReflectionObject): object is Protobuf.Type {
  return object instanceof protobuf().Type;
}

/** Not `root.lookup`, which also matches partial names and remembers every name that a record ever asked for. */
export function findMessage(root: Protobuf.Root, fullName: string): Protobuf.Type | undefined {
  let found: Protobuf.ReflectionObject | undefined = root;
  for (const name of fullName.replace(/^\./, "").split(".", MAX_DEPTH)) {
    const nested: Protobuf.NamespaceBase["nested"] = (found as Protobuf.NamespaceBase | undefined)?.nested;
    found = nested && Object.hasOwn(nested, name) ? nested[name] : undefined;
  }
  return found && isMessage(found) ? found : undefined;
}

/** One file alone, with its imports not followed. */
export function outlineProto(name: string, text: string): { root: Protobuf.Root; imports: string[] } {
  const root = new (protobuf().Root)();
  return { root, imports: parseInto(root, name, text) };
}

export function compileProto(sources: SchemaBundle["sources"]): ProtoSchema {
  const root = new (protobuf().Root)();
  const known = new Set(sources.map(({ name }) => name));
  const imports: string[] = [];
  let earlier = new Set<Protobuf.Type>();
  sources.forEach(({ name, text }, index) => {
    if (index === sources.length - 1) earlier = new Set(topLevelMessages(root));
    imports.push(...parseInto(root, name, text));
  });
  const messages = topLevelMessages(root).filter((message) => !earlier.has(message));
  for (const name of new Set(imports)) if (!known.has(name)) addBuiltIn(root, name);
  checkNames(root);
  root.resolveAll();
  return { root, messages };
}

function parseInto(root: Protobuf.Root, name: string, text: string): string[] {
  try {
    const { imports = [], weakImports = [] } = protobuf().parse(text, root, { keepCase: true });
    return [...imports, ...weakImports];
  } catch (cause) {
    throw new Error(`${name}: ${reasonOf(cause)}`, { cause });
  }
}

function topLevelMessages(namespace: Protobuf.NamespaceBase): Protobuf.Type[] {
  return namespace.nestedArray.flatMap((child) => {
    if (isMessage(child)) return [child];
    return child instanceof protobuf().Namespace ? topLevelMessages(child) : [];
  });
}

/** Registries serve these imports without references. Any other is left out, which matters only if a field needs it. */
function addBuiltIn(root: Protobuf.Root, name: string): void {
  const source = GOOGLE_TYPES.get(name);
  if (source) return void parseInto(root, name, source);
  if (!name.startsWith("google/protobuf/")) return;
  const json = SHIPPED_AS_JSON.test(name)
    ? lazyPackage<Protobuf.INamespace>(`protobufjs/${name.replace(/proto$/, "json")}`)()
    : protobuf().common.get(name);
  const membersOf = (parent?: object | null): Protobuf.INamespace["nested"] =>
    (parent as Protobuf.INamespace | null | undefined)?.nested;
  const types = membersOf(membersOf(membersOf(json)?.google)?.protobuf);
  const namespace = root.define("google.protobuf");
  const fresh = Object.entries(types ?? {}).filter(([type]) => !namespace.get(type));
  namespace.addJSON(Object.fromEntries(fresh));
}

/** Tyto runs none of protobufjs's decoders, but resolving a type may still generate its constructor from these names. */
function checkNames(namespace: Protobuf.NamespaceBase): void {
  const fields = isMessage(namespace) ? namespace.fieldsArray.filter((field) => !field.declaringField) : [];
  for (const child of [...namespace.nestedArray, ...fields]) {
    if (!IDENTIFIER.test(child.name)) throw new Error(`${JSON.stringify(child.name)} is not a valid name`);
    if (child instanceof protobuf().Namespace) checkNames(child);
  }
}
