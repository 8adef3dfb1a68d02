export function missing(path: string, why = ""): string {
  return `${path} is not set${why}. Set it in the file, or as ${path.toUpperCase().replaceAll(".", "_")}.`;
}
