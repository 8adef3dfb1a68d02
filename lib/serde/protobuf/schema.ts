import type * as Protobuf from "protobufjs";
import { protoSource } from "@/lib/protobuf/descriptor";
import { protobuf, shippedFile } from "@/lib/protobuf/library";
import { reasonOf } from "@/lib/serde/decoded";
import { MAX_DEPTH } from "@/lib/text/payload-formats";
import { BUILT_IN_FILES } from "./built-in-files";

const IDENTIFIER = /^[A-Za-z_]\w*$/;
const SHIPPED_AS_JSON = /^google\/protobuf\/(api|descriptor|source_context|type)\.proto$/;

const WELL_KNOWN_FILES = ["any", "duration", "empty", "field_mask", "struct", "timestamp", "wrappers"];

export interface ProtoSource {
  name: string;
  text: string;
}

export interface ProtoSchema {
  root: Protobuf.Root;
  /**
   * The schema's top-level messages, in declaration order. Confluent's serializers identify a record's message by its
   * position in this list.
   */
  messages: Protobuf.Type[];
}

export function isMessage(object: Protobuf.ReflectionObject): object is Protobuf.Type {
  return object instanceof protobuf().Type;
}

/**
 * Finds a message by full name. `root.lookup` is unsuitable: it matches partial names, and caches every name that it is
 * asked for, so records could grow that cache without limit.
 */
export function findMessage(root: Protobuf.Root, fullName: string): Protobuf.Type | undefined {
  let found: Protobuf.ReflectionObject | undefined = root;
  for (const name of fullName.replace(/^\./, "").split(".", MAX_DEPTH)) {
    const nested: Protobuf.NamespaceBase["nested"] = (found as Protobuf.NamespaceBase | undefined)?.nested;
    found = nested && Object.hasOwn(nested, name) ? nested[name] : undefined;
  }
  return found && isMessage(found) ? found : undefined;
}

/** The message itself and every message that is nested in it, at any depth. */
export function allMessages(message: Protobuf.Type): Protobuf.Type[] {
  return [message, ...message.nestedArray.filter(isMessage).flatMap(allMessages)];
}

/** Lists the messages and the imports of one file, without loading those imports. */
export function summarizeProto(name: string, text: string): { messages: string[]; imports: string[] } {
  const root = new (protobuf().Root)();
  const imports = parseInto(root, name, text);
  return {
    imports,
    messages: topLevelMessages(root)
      .flatMap(allMessages)
      .map(({ fullName }) => fullName.slice(1)),
  };
}

/** Compiles the last of `sources`. The earlier ones are the files that it imports. */
export function compileProto(sources: readonly ProtoSource[]): ProtoSchema {
  const root = new (protobuf().Root)();
  const wanted = new Set<string>();
  const earlier = new Set<Protobuf.Type>();
  const files = sources.map(({ name, text: given }) => {
    const text = protoSource(given);
    for (const imported of parseInto(root, name, text)) wanted.add(imported);
    const messages = topLevelMessages(root).filter((message) => !earlier.has(message));
    for (const message of messages) earlier.add(message);
    return { name, text, messages };
  });
  addBuiltIns(root, wanted, new Set(sources.map(({ name }) => name)));
  checkNames(root);
  root.resolveAll();

  // As in Confluent's serializers, a file without messages uses the messages of its first `import public`.
  let file = files.pop();
  while (file?.messages.length === 0) {
    const imported = /\bimport\s+public\s+["']([^"']+)/.exec(file.text)?.[1];
    const place = files.findIndex(({ name }) => name === imported);
    file = place < 0 ? undefined : files.splice(place, 1)[0];
  }
  return { root, messages: file?.messages ?? [] };
}

/** Compiles the well-known types and those in google/type. An `Any` may hold one without the schema importing it. */
export function compileCommonTypes(): Protobuf.Root {
  const root = new (protobuf().Root)();
  const wellKnown = WELL_KNOWN_FILES.map((name) => `google/protobuf/${name}.proto`);
  addBuiltIns(root, new Set([...wellKnown, ...BUILT_IN_FILES.keys()]), new Set());
  root.resolveAll();
  return root;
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

export function isBuiltIn(name: string): boolean {
  return name.startsWith("google/protobuf/") || BUILT_IN_FILES.has(name);
}

/**
 * Adds the standard files that a schema imports, since registries do not list those as references. Any other missing
 * import is ignored, and causes an error only if a field needs a type from it.
 */
function addBuiltIns(root: Protobuf.Root, wanted: Set<string>, given: ReadonlySet<string>): void {
  // A Set's iterator also visits entries that are added during the loop, so imports of imports are covered.
  for (const name of wanted) {
    if (given.has(name) || !isBuiltIn(name)) continue;
    const source = BUILT_IN_FILES.get(name);
    if (!source) addWellKnown(root, name);
    // Skip the file if its messages are already defined: a schema may include its own copy under another name.
    else if (!summarizeProto(name, source).messages.some((message) => findMessage(root, message))) {
      for (const imported of parseInto(root, name, source)) wanted.add(imported);
    }
  }
}

function addWellKnown(root: Protobuf.Root, name: string): void {
  const shipped = SHIPPED_AS_JSON.exec(name)?.[1];
  const json = shipped ? shippedFile(shipped) : protobuf().common.get(name);
  const membersOf = (parent?: Protobuf.INamespace | null): Protobuf.INamespace["nested"] => parent?.nested;
  const types = membersOf(membersOf(membersOf(json)?.google)?.protobuf);
  const namespace = root.define("google.protobuf");
  const fresh = Object.entries(types ?? {}).filter(([type]) => !namespace.get(type));
  namespace.addJSON(Object.fromEntries(fresh));
}

/**
 * Rejects names that are not identifiers. protobufjs may put a name into the JavaScript that it generates for a
 * constructor, so a crafted name could inject code.
 */
function checkNames(namespace: Protobuf.NamespaceBase): void {
  const fields = isMessage(namespace) ? namespace.fieldsArray.filter((field) => !field.declaringField) : [];
  for (const child of [...namespace.nestedArray, ...fields]) {
    if (!IDENTIFIER.test(child.name)) throw new Error(`${JSON.stringify(child.name)} is not a valid name`);
    if (child instanceof protobuf().Namespace) checkNames(child);
  }
}
