import { type ReactNode, useMemo } from "react";
import { prettyTokens, type Token } from "./json-tokens";

// Past this, an element for each token would make the page sluggish.
const MAX_COLOURED_TOKENS = 20_000;

const COLOURS: Record<Token["kind"], string | undefined> = {
  name: undefined,
  string: "text-good",
  literal: "text-accent",
  layout: "text-muted",
};

export function JsonText({ text }: { text: string }): ReactNode {
  return useMemo(() => {
    const tokens = prettyTokens(text);
    if (tokens.length > MAX_COLOURED_TOKENS) return tokens.map((token) => token.text).join("");
    return tokens.map((token, at) => (
      <span key={at} className={COLOURS[token.kind]}>
        {token.text}
      </span>
    ));
  }, [text]);
}
