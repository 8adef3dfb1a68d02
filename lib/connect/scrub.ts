import type { Settings } from "./answers";
import { credentialsIn, hasReference } from "./secret-shapes";
import { HIDDEN } from "./secrets";

const MAX_TEXT_CHARACTERS = 100_000;
/** A shorter line of a secret, such as a brace, would be found everywhere. */
const MIN_LINE_CHARACTERS = 8;

const FRAME = /^\s+(?:at [\w$./<>@-]+\([\w .:$]*\)|\.\.\. \d+ more)$/;
const EXCEPTION = /^(?:Caused by: )?(?:[a-z]\w*\.)+[\w$]*(?:Exception|Error)(?=:|$)/;

/** Takes a connector's secrets out of what its plugin wrote. */
export class Scrubber {
  private readonly spellings: string[];
  /** The worker fills in references, so a message may quote a secret that Tyto could not recognise. */
  readonly isBlind: boolean;

  constructor(...sources: { settings: Settings; secrets: ReadonlySet<string> }[]) {
    const values = sources.flatMap(({ settings, secrets }) => [...secrets].map((name) => settings[name] ?? ""));
    this.spellings = [...new Set(values.flatMap(partsOf).flatMap(spellingsOf))];
    this.isBlind = sources.some(({ settings }) => Object.values(settings).some(hasReference));
  }

  text(whole: string): string {
    // Marking first and replacing afterwards leaves nothing of secrets that overlap, or that the limit cuts through.
    const text = whole.slice(0, MAX_TEXT_CHARACTERS);
    const marked = new Uint8Array(text.length);
    for (const secret of new Set([...this.spellings, ...credentialsIn(text)])) {
      if (!secret) continue;
      for (let at = whole.indexOf(secret); at >= 0 && at < text.length; at = whole.indexOf(secret, at + 1)) {
        marked.fill(1, at, at + secret.length);
      }
    }
    let scrubbed = "";
    for (let at = 0; at < text.length; at++) scrubbed += !marked[at] ? text[at] : marked[at - 1] ? "" : HIDDEN;
    return scrubbed;
  }

  trace(trace: string): string {
    if (!this.isBlind) return this.text(trace);
    const lines = trace.split(/\r?\n/).flatMap((line) => {
      const exception = EXCEPTION.exec(line)?.[0];
      return FRAME.test(line) || exception === line ? [line] : exception ? [`${exception}: ${HIDDEN}`] : [];
    });
    return this.text(lines.join("\n") || HIDDEN);
  }
}

function partsOf(value: string): string[] {
  const lines = value.split(/\r?\n|\\n|[:,]/).filter((line) => line.trim().length >= MIN_LINE_CHARACTERS);
  const credentials = credentialsIn(value);
  // Where the secret part is known, the rest (a host, say) is what makes a trace useful.
  const inner = credentials.length > 0 ? credentials.flatMap((each) => [each, ...each.split("\n")]) : lines;
  // The password of `user:password` counts however short it is.
  const password = /^[^\s:/]+:(?!\/\/)(\S+)$/.exec(value)?.slice(1) ?? [];
  return [value, ...inner, ...password].map((part) => part.trim());
}

function spellingsOf(secret: string): string[] {
  const bytes = Buffer.from(secret);
  return [
    secret,
    JSON.stringify(secret).slice(1, -1),
    encodeURIComponent(bytes.toString()),
    new URLSearchParams({ "": secret }).toString().slice(1),
    new URLSearchParams(`=${secret.replaceAll("&", "%26")}`).get("") ?? "",
    bytes.toString("base64"),
  ];
}
