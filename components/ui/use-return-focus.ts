import { useRef } from "react";

interface ReturnFocus {
  /** For the `Modal`. */
  handlers: { onOpenAutoFocus: () => void; onCloseAutoFocus: (event: Event) => void };
  returnTo: (element: Element | null) => void;
}

/** For a dialog that a key opens from anywhere: the focus goes back there, and not to the dialog's button. */
export function useReturnFocus(): ReturnFocus {
  const target = useRef<Element>(null);
  const returnTo = (element: Element | null): void => void (target.current = element);
  return {
    returnTo,
    handlers: {
      onOpenAutoFocus: () => returnTo(document.activeElement),
      onCloseAutoFocus(event) {
        event.preventDefault();
        if (target.current instanceof HTMLElement) target.current.focus();
      },
    },
  };
}
