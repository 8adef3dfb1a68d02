import { type Diagnostic, formatDiagnostic, type Place } from "../diagnostic";

const MAX_PER_SEVERITY = 1000;

/** Collects what is wrong with a policy, so that one run shows it all. */
export class Report {
  // Keyed by text: an alias would otherwise repeat its anchor's faults.
  readonly #found = new Map<string, Diagnostic>();
  readonly #counts = { error: 0, warning: 0, notice: 0 };

  error(place: Place, message: string): undefined {
    this.#add({ ...place, severity: "error", message });
  }

  warning(place: Place, message: string): undefined {
    this.#add({ ...place, severity: "warning", message });
  }

  notice(place: Place, message: string): undefined {
    this.#add({ ...place, severity: "notice", message });
  }

  get hasErrors(): boolean {
    return this.#counts.error > 0;
  }

  /** File by file as they were read, top to bottom. */
  diagnostics(): Diagnostic[] {
    const all = [...this.#found.values()];
    const files = [...new Set(all.map(({ file }) => file))];
    return all.sort((a, b) => files.indexOf(a.file) - files.indexOf(b.file) || a.line - b.line || a.column - b.column);
  }

  #add(diagnostic: Diagnostic): void {
    const key = formatDiagnostic(diagnostic);
    if (this.#found.has(key)) return;
    const count = ++this.#counts[diagnostic.severity];
    if (count <= MAX_PER_SEVERITY) this.#found.set(key, diagnostic);
    if (count === MAX_PER_SEVERITY + 1) {
      this.#found.set(key, { ...diagnostic, message: `Further ${diagnostic.severity}s are not listed.` });
    }
  }
}
