import { describe, expect, it } from "vitest";
import { edit, read } from "../../support/folders.js";
import { projectServer } from "../../tree/projects.js";

// The locks are as the first release wrote them.
const FILES = {
  "t.test.js": `test("t", () => {});
`,
  ".specify/memory/constitution.md": `# Rules

## Core Principles

### I. Small

Keep it small:

\`\`\`
lines < 200
\`\`\`
`,
  "specs/001-lamp/spec.md": `# Lamp

## Requirements

- **FR-001**: It MUST start with:

  \`\`\`yaml
  watts: 40
  \`\`\`
- **FR-001.1**: It MUST start dim. ✅
- **NFR-001**: It MUST be quick.
`,
  "specs/001-lamp/spec.md.lock": `{"intentree_lock":1}
{"seal":"Seen","prose":"001436b70215d0a7","promises":{"FR-001":"7466101cfcfb2291","FR-001 (2)":"fe44f09412f7090b"},"ancestors":["326e9830c1d354d8"]}
{"slot":"FR-001"}
{"bind":"FR-001","wording":"7466101cfcfb2291","text":"It MUST start with:","tests":["t.test.js::t"]}
{"slot":"FR-001 (2)"}
{"bind":"FR-001 (2)","wording":"fe44f09412f7090b","text":"1**: It MUST start dim. ✅","tests":["t.test.js::t"]}
`,
  ".kiro/specs/lamp/requirements.md": `# Lamp

### Requirement A01: Light

#### Acceptance Criteria

1. WHEN pressed THEN it SHALL light

### Requirement B01: Dim

#### Acceptance Criteria

1. WHEN turned THEN it SHALL dim

### Phase 1

1. Buy a bulb
`,
  ".kiro/specs/lamp/requirements.md.lock": `{"intentree_lock":1}
{"seal":"Seen","prose":"e8028a2d853af9cb","promises":{"01.1":"cd9eb69c750930c3","01.1 (2)":"cdfbb6b3c07f4e34","1.1":"546e92dec322adda"},"ancestors":["326e9830c1d354d8"]}
{"slot":"01.1"}
{"accept":"01.1","wording":"cd9eb69c750930c3","text":"WHEN pressed THEN it SHALL light","note":"Later"}
{"slot":"01.1 (2)"}
{"bind":"01.1 (2)","wording":"cdfbb6b3c07f4e34","text":"WHEN turned THEN it SHALL dim","tests":["t.test.js::t"]}
{"slot":"1.1"}
{"bind":"1.1","wording":"546e92dec322adda","text":"Buy a bulb","tests":["t.test.js::t"]}
`,
};
const [KIT, KIRO] = ["specs/001-lamp/spec.md", ".kiro/specs/lamp/requirements.md"];

const open = await projectServer();
async function standing({ call }, spec) {
  const { promises, drift } = await call("anchor", { spec });
  return [drift.state, ...promises.map(({ id, proof, accepted }) => `${id} ${accepted ?? proof}`)];
}

describe("a lock of the first release", () => {
  it("keeps its bindings, acceptances and seals under today's ids", async () => {
    const project = open(FILES);
    expect(await standing(project, KIT)).toEqual(["in-sync", "FR-001 unrun", "FR-001.1 unrun", "NFR-001 unbound"]);
    expect(await standing(project, KIRO)).toEqual(["in-sync", "A01.1 Later", "B01.1 unrun", "1.1 unrun"]);
  });

  it("sees a rewording under an id that has changed, and in what it took for prose", async () => {
    const project = open(FILES);
    edit(project.root, KIRO, "SHALL dim", "SHALL blink");
    edit(project.root, KIT, "be quick", "be slow");
    expect(await standing(project, KIRO)).toEqual(["spec-changed", "A01.1 Later", "B01.1 reworded", "1.1 unrun"]);
    expect((await standing(project, KIT))[0]).toBe("spec-changed");
  });

  it("warns that it is blind to a code block, until any edit brings it up to date", async () => {
    const project = open(FILES);
    expect(await project.faults()).toEqual([`outdated-binding ${KIT}:5`]);
    await project.call("anchor", { operation: "bind", spec: KIT, promise: "FR-001.1" });
    expect(await project.faults()).toEqual([]);
    expect((await standing(project, KIT))[0]).toBe("in-sync");
    edit(project.root, KIT, "watts: 40", "watts: 90");
    expect((await standing(project, KIT)).slice(0, 2)).toEqual(["spec-changed", "FR-001 reworded"]);
  });

  it("lets go of what was never a requirement once it is unbound", async () => {
    const project = open(FILES);
    await project.call("anchor", { operation: "unbind", spec: KIRO, promise: "1.1" });
    expect((await standing(project, KIRO)).slice(1)).toEqual(["A01.1 Later", "B01.1 unrun"]);
    expect(read(project.root, `${KIRO}.lock`)).toContain('"bind":"B01.1"');
  });

  it("is not mistaken for one of today's, which sees a code block that is added", async () => {
    const project = open({ "t.test.js": FILES["t.test.js"], [KIT]: "- **FR-001**: It MUST start.\n" });
    await project.call("anchor", { operation: "bind", spec: KIT, promise: "FR-001", tests: ["t.test.js::t"] });
    edit(project.root, KIT, "start.\n", "start.\n  ```\n  watts: 40\n  ```\n");
    expect(await standing(project, KIT)).toEqual(["unsealed", "FR-001 reworded"]);
  });
});
