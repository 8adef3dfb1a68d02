/** What a type of a schema can put into a payload's JSON text, although the payload's bytes do not contain it. */
export interface Rendering {
  words?: readonly string[];
  /** Matches any text that could be a part of such a value. */
  characters?: RegExp;
}

export const RENDERINGS = {
  verbatim: {},
  number: { characters: /^[\d.e+-]+$/i },
  base64: { characters: /^[a-z\d+/=]+$/i },
  /** Base64, a decimal or a UUID. */
  encodedBytes: { characters: /^[a-z\d+/=.-]+$/i },
  time: { characters: /^[\d:.TZs+-]+$/i },
  anything: { characters: /^/ },
} satisfies Record<string, Rendering>;
