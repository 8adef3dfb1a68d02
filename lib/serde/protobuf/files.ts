import { readdirSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { bundleOf } from "@/lib/serde/bundle";
import type { SchemaBundle } from "@/lib/serde/plan";
import { readTextFile } from "@/lib/text/read";
import { compileProto, findMessage, outlineProto } from "./schema";

const MAX_FILE_BYTES = 1024 * 1024;
const MAX_FILES = 5000;

type ProtoFile = { name: string; text: string } & ReturnType<typeof outlineProto>;

/** The `.proto` files under some folders. Throws what is wrong with them. */
export class ProtoFiles {
  private readonly files: ProtoFile[] = [];
  private readonly visited = new Set<string>();

  constructor(paths: string[]) {
    for (const path of paths) {
      if (!statSync(path, { throwIfNoEntry: false })) throw new Error(`${path} does not exist`);
      this.add(path, true);
    }
  }

  /** The file that defines the type, with all that it imports. */
  bundleFor(typeName: string): SchemaBundle {
    const [file, rival] = this.files.filter(({ root }) => findMessage(root, typeName));
    if (!file)
      throw new Error(
        `none of the ${this.files.length} .proto files defines the message ${typeName} (give its package too)`,
      );
    if (rival && rival.text !== file.text) throw new Error(`both ${file.name} and ${rival.name} define ${typeName}`);
    const sources: SchemaBundle["sources"] = [];
    const seen = new Set<ProtoFile>();
    const absent = new Set<string>();
    const collect = (current: ProtoFile, name: string): void => {
      if (seen.has(current)) return;
      seen.add(current);
      for (const imported of current.imports) {
        const found = this.find(imported, current);
        if (found) collect(found, imported);
        else if (!imported.startsWith("google/protobuf/")) absent.add(imported);
      }
      sources.push({ name, text: current.text });
    };
    collect(file, file.name);
    try {
      compileProto(sources);
    } catch (cause) {
      const hint = absent.size > 0 ? ` (imports not found: ${[...absent].join(", ")})` : "";
      throw new Error(`${file.name}: ${(cause as Error).message}${hint}`, { cause });
    }
    return bundleOf("protobuf", sources);
  }

  /** Of the files whose path ends as the import does, the one whose root lies nearest above the importer. */
  private find(imported: string, importer: ProtoFile): ProtoFile | undefined {
    const candidates = this.files.filter(({ name }) => `/${name}`.endsWith(`/${imported}`));
    const above = candidates.filter(({ name }) => importer.name.startsWith(name.slice(0, -imported.length)));
    return (
      above.filter((file) => file !== importer).sort((a, b) => b.name.length - a.name.length)[0] ??
      candidates.find((file) => file !== importer)
    );
  }

  private add(path: string, named: boolean): void {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats || this.visited.has(realpathSync(path))) return;
    this.visited.add(realpathSync(path));
    if (stats.isDirectory()) {
      // Kubernetes keeps a second copy of a mounted folder under `..data`.
      const entries = readdirSync(path).filter((entry) => !entry.startsWith("."));
      for (const entry of entries.sort()) this.add(join(path, entry), false);
    } else if (named || /\.proto$/i.test(path)) {
      if (this.files.length === MAX_FILES) throw new Error(`there are more than ${MAX_FILES} .proto files`);
      const text = readTextFile(path, MAX_FILE_BYTES).replace(/\r\n?/g, "\n");
      this.files.push({ name: path.replaceAll("\\", "/"), text, ...outlineProto(path, text) });
    }
  }
}
