import type { Provider, User } from "@/lib/policy/identity";
import { subjectKey } from "@/lib/policy/subject";
import type { Authenticator } from "../authenticator";
import type { Directories } from "../directory/directories";

/** The people who have signed in. */
export class People {
  constructor(
    private readonly auth: Pick<Authenticator, "seenUsers">,
    private readonly directories: Pick<Directories, "groupsOf" | "usesDirectory">,
  ) {}

  /**
   * Returns a person as of their last sign-in, or undefined if Tyto knows of none. Groups that are synced from a
   * directory are the current ones.
   */
  find(provider: Provider, name: string): User | undefined {
    const key = subjectKey({ kind: "user", provider, name });
    const user = this.auth.seenUsers().find((seen) => subjectKey(seen) === key);
    return user && this.directories.usesDirectory(provider) ? { ...user, groups: this.directories.groupsOf(user) } : user;
  }
}
