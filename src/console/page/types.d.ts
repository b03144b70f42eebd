// The JSON of the API, and what the page's parts expect of each other. Only the type checker reads this file.

type Status = {
  running: boolean;
  port: number;
  addresses: { adapter: string; address: string; port: number }[];
  clients: number;
  root: string;
  free_space: number | null;
  failed_over: boolean;
  mirror_waiting: number | null;
  battery: { percent: number; charging: boolean } | null;
};

type Session = {
  serial: number;
  user: string | null;
  host: string;
  address: string;
  port: number;
  path: string;
  encrypted: boolean;
  transfer: { original: string; bytes: number; expected: number | null; bytes_per_second: number } | null;
  last_stored: string | null;
};

/** The API's record; TypeScript has that name already. */
type Upload = {
  id: number;
  time: string;
  session: number;
  user: string;
  host: string;
  address: string;
  original: string;
  path: string | null;
  size: number;
  outcome: string;
  cut_off: boolean;
  renamed_from: string | null;
  cause: string | null;
  type: string;
};

type Gaps = {
  user: string;
  host: string;
  login_prefix: string;
  lead: string;
  first: number;
  last: number;
  received: number;
  missing: { first: number; last: number }[];
  cut_off: number[];
};

type Warning = { kind: string; message: string; fix: string; count: number; time: string };
type Values = Record<string, unknown>;
type User = Values & { name: string; home: string; prefix: string; prefix_enabled: boolean; log: boolean };
type Host = { name: string; address: string };
type Adapter = { name: string; address: string };
type Profile = Values & { name: string; camera_address: string; cautions: string[] };
type CardReport = { files: string[]; notes: string[] };
type Finding = { check: string; severity: "warning" | "error" | null; message: string };
type Problem = { severity: "warning" | "error"; file: string; line: number | null; message: string };
type CheckReport = { settings: Values; users: User[]; hosts: Host[]; problems: Problem[] };
type Field = { key: string; help: string; accepts?: string; is_switch?: boolean; default?: unknown };
type Variable = { name: string; help: string; depends_on_file: boolean };
type Fields = { settings: Field[]; user: Field[]; profile: Field[]; variables: Variable[] };

type Child = Node | string | false | null | undefined;
type Direction = "up" | "down" | "left" | "right";

type View = {
  element: HTMLElement;
  /** The shared state has changed. */
  update?(): void;
  /** An arrow key or a swipe. */
  move?(direction: Direction): void;
  /** Any other key, in lower case. True if it was used. */
  press?(key: string): boolean;
  close?(): void;
};
