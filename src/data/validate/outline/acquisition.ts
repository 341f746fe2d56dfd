import { formatNumber } from "../../../model/units";
import { childrenOf, type XmlElement } from "../../formats/ome-xml/parse";
import type { Fact } from "./facts";

const joined = (parts: (string | undefined | false)[], between = ", ") => parts.filter(Boolean).join(between);

/** An attribute with its unit. The schema gives each a default one. */
function quantity(element: XmlElement | undefined, name: string, unit: string): string | undefined {
  const value = element?.attributes[name];
  if (value === undefined || !Number.isFinite(Number(value))) return undefined;
  return `${formatNumber(Number(value))} ${element!.attributes[`${name}Unit`] ?? unit}`;
}

const product = (element: XmlElement | undefined) =>
  joined([element?.attributes.Manufacturer, element?.attributes.Model], " ");

/** How the image at `index` was acquired, as far as the OME-XML says. */
export function acquisitionFacts(ome: XmlElement, index: number): Fact[] {
  const image = childrenOf(ome, "Image")[index];
  if (!image) return [];
  const child = (parent: XmlElement | undefined, name: string) => childrenOf(parent, name)[0];
  const referred = (reference: XmlElement | undefined, among: XmlElement[]) =>
    reference && among.find(({ attributes }) => attributes.ID === reference.attributes.ID);
  const instruments = childrenOf(ome, "Instrument");
  const parts = (name: string) => instruments.flatMap((instrument) => childrenOf(instrument, name));
  const objective = referred(child(image, "ObjectiveSettings"), parts("Objective"));
  const { NominalMagnification: power, LensNA: aperture, Immersion: immersion } = objective?.attributes ?? {};
  const person = referred(child(image, "ExperimenterRef"), childrenOf(ome, "Experimenter"))?.attributes;
  const pixels = child(image, "Pixels");
  const planes = childrenOf(pixels, "Plane");
  const along = (element: XmlElement | undefined, name: string, unit: string) =>
    joined([..."XYZ"].map((axis) => quantity(element, name + axis, unit)?.replace(/^/, `${axis.toLowerCase()} `)));

  const channels = childrenOf(pixels, "Channel").map((channel, i): Fact => {
    const plane = planes.find(({ attributes }) => Number(attributes.TheC) === i);
    const { Name, Fluor, AcquisitionMode } = channel.attributes;
    const text = joined([
      Name,
      Fluor !== Name && Fluor,
      AcquisitionMode,
      quantity(channel, "ExcitationWavelength", "nm")?.replace(/^/, "excitation "),
      quantity(channel, "EmissionWavelength", "nm")?.replace(/^/, "emission "),
      quantity(plane, "ExposureTime", "s")?.replace(/^/, "exposure "),
      product(referred(child(channel, "DetectorSettings"), parts("Detector"))),
    ]);
    return [`Channel ${i + 1}`, text];
  });
  const facts: Fact[] = [
    ["Image", image.attributes.Name ?? ""],
    ["Description", child(image, "Description")?.text ?? ""],
    ["Acquired", child(image, "AcquisitionDate")?.text.replace("T", " ") ?? ""],
    ["Experimenter", joined([person?.FirstName, person?.LastName], " ")],
    ["Microscope", product(child(referred(child(image, "InstrumentRef"), instruments), "Microscope"))],
    [
      "Objective",
      joined([
        product(objective),
        power && `${Number(power)}×`,
        aperture && `NA ${aperture}`,
        immersion !== "Other" && immersion,
      ]),
    ],
    ["Pixel size", along(pixels, "PhysicalSize", "µm")],
    ["Time step", quantity(pixels, "TimeIncrement", "s") ?? ""],
    ["Bit depth", pixels?.attributes.SignificantBits ?? ""],
    ["Stage position", along(planes[0], "Position", "reference frame")],
    ...channels,
  ];
  return facts.filter(([, text]) => text !== "");
}
