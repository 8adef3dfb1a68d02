"use client";

import { Pencil } from "lucide-react";
import { type ReactNode, useState } from "react";
import { WriteButton } from "@/components/write/write-button";
import { WriteDialog } from "@/components/write/write-dialog";
import type { Connector, SavedConnector } from "@/lib/console/shapes/connect";
import { connectApi, type ConnectPlace } from "./addresses";
import { Changes } from "./changes";
import { SettingsForm } from "./settings-form";
import { lacking } from "./values";

export function EditConnector({ place, connector }: { place: ConnectPlace; connector: Connector }): ReactNode {
  const [config, setConfig] = useState(connector.config);
  return (
    <WriteDialog<SavedConnector>
      wide
      title={`Edit ${connector.name}`}
      trigger={
        <WriteButton variant="ghost" lacks={lacking("editConnectCluster", connector.actions)}>
          <Pencil /> Edit
        </WriteButton>
      }
      onOpen={() => setConfig(connector.config)}
      request={() => ({ method: "PUT", url: connectApi.connector(place, connector.name), body: { config } })}
      show={(answer) => <Changes {...answer} />}
      verb="Save and restart"
      onDone={() => undefined}
    >
      <SettingsForm place={place} saved={connector} settings={config} onChange={setConfig} />
    </WriteDialog>
  );
}
