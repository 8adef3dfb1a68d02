/** A name with a dot is full already. Any other lies in its own namespace, or else in the one around it. */
export function fullNameOf(name: string, namespace: unknown, outer: string): string {
  const space = typeof namespace === "string" ? namespace : outer;
  return (name.includes(".") ? name : `${space}.${name}`).replace(/^\./, "");
}

export function namespaceOf(fullName: string): string {
  return fullName.slice(0, Math.max(0, fullName.lastIndexOf(".")));
}

/** What a reference means where it stands, among types kept by their full names. */
export function findNamed<Type>(named: ReadonlyMap<string, Type>, name: string, namespace: string): Type | undefined {
  return named.get(`${namespace}.${name}`) ?? named.get(name);
}
