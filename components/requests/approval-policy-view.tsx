import type { ReactNode } from "react";
import { Actions, PlaceCell, PlaceHeading, RoleLink, Selectors, SubjectLabel } from "@/components/admin/labels";
import { formatDuration } from "@/components/format";
import { Section } from "@/components/ui/page/section";
import { Table, Td, Th, Tr } from "@/components/ui/table/table";
import { None } from "@/components/ui/values";
import type { ApprovalPolicy, NamedSubject } from "@/lib/operations/admin/approvals.schemas";
import { EmergencyBadge } from "./request-labels";

/** The admin panel's page of `requestableRoles` and `approvals`. */
export function ApprovalPolicyView({ policy }: { policy: ApprovalPolicy }): ReactNode {
  return (
    <div className="space-y-2 pt-1">
      <Section title="Roles that people may ask for" aside="A grant shows under Bindings while it lasts.">
        <RequestableTable entries={policy.requestableRoles} />
      </Section>
      <Section title="Changes that need a second person" aside="Whoever holds the action by a binding may approve.">
        <RuleTable rules={policy.approvalRules} />
      </Section>
    </div>
  );
}

function RequestableTable({ entries }: { entries: ApprovalPolicy["requestableRoles"] }): ReactNode {
  if (entries.length === 0) return <NoEntries setting="requestableRoles" file="bindings" />;
  const head = (
    <>
      <Th className="w-1/5">Role</Th>
      <Th className="w-1/4">Who may ask</Th>
      <Th className="w-1/4">Approvers</Th>
      <Th>Approvals</Th>
      <Th>At most</Th>
      <PlaceHeading />
    </>
  );
  return (
    <Table stacked label="Requestable roles" head={head}>
      {entries.map(({ roleName, subjects, approvers, approvals, maxDurationMs, place }, row) => (
        <Tr key={row} className="align-top">
          <Td wrap className="max-md:w-full">
            <RoleLink name={roleName} />
          </Td>
          <Td wrap data-label="Who may ask" className="max-md:w-full">
            <Subjects subjects={subjects} />
          </Td>
          <Td wrap data-label="Approvers" className="max-md:w-full">
            <Subjects subjects={approvers} />
          </Td>
          <Td wrap data-label="Approvals">
            <span className="flex items-center gap-2">
              {approvals} {approvals === 0 && <EmergencyBadge />}
            </span>
          </Td>
          <Td wrap data-label="At most" className="whitespace-nowrap">
            {formatDuration(maxDurationMs)}
          </Td>
          <PlaceCell place={place} />
        </Tr>
      ))}
    </Table>
  );
}

function Subjects({ subjects }: { subjects: NamedSubject[] }): ReactNode {
  if (subjects.length === 0) return <None />;
  return (
    <div className="space-y-1">
      {subjects.map(({ kind, provider, name }, index) => (
        <p key={index}>
          <SubjectLabel kind={kind} name={name} />
          <span className="ml-2 text-xs text-muted">{provider}</span>
        </p>
      ))}
    </div>
  );
}

function RuleTable({ rules }: { rules: ApprovalPolicy["approvalRules"] }): ReactNode {
  if (rules.length === 0) return <NoEntries setting="approvals" file="roles" />;
  const head = (
    <>
      <Th className="w-[45%]">Actions</Th>
      <Th>Includes</Th>
      <Th>Excludes</Th>
      <Th>Clusters</Th>
      <PlaceHeading />
    </>
  );
  return (
    <Table stacked label="Approval rules" head={head}>
      {rules.map(({ actions, includes, excludes, clusters, place }, row) => (
        <Tr key={row} className="align-top">
          <Td wrap className="max-md:w-full">
            <Actions actions={actions} />
          </Td>
          <Td wrap data-label="Includes">
            <Selectors selectors={includes} all="Everything" />
          </Td>
          <Td wrap data-label="Excludes">
            {excludes.length > 0 ? <Selectors selectors={excludes} all="Everything" /> : <None />}
          </Td>
          <Td wrap data-label="Clusters">
            <Selectors selectors={clusters} all="All" />
          </Td>
          <PlaceCell place={place} />
        </Tr>
      ))}
    </Table>
  );
}

function NoEntries({ setting, file }: { setting: string; file: string }): ReactNode {
  return (
    <p className="mx-4 rounded-md border border-dashed px-3 py-2.5 text-muted md:mx-6">
      None. List them under <code className="text-xs text-ink">{setting}</code> in a {file} file.
    </p>
  );
}
