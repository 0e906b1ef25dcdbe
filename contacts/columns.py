"""The three tables of a contact sheet, for files, forms and the API alike."""

from common.messages import say
from core.parties.columns import LANGUAGE, PARTIES
from formats.tables.addresses import Email, Phone
from formats.tables.kinds import Choice, Option, Text
from formats.tables.schema import Column, Table


def _role(spellings: str) -> str:
    """Add the forms "Contactpersoon …" and "Personne de contact …", which annex 6 uses as headings."""
    names = spellings.split("|")
    return "|".join(f"{word}{name}" for word in ("", "contactpersoon ", "personne de contact ") for name in names)


ROLE = Choice(
    (
        Option("dispatching", say("Dispatching (24/7)"), _role("dispatching|dispatching 24/7|dispatch|permanence")),
        Option("contract", say("Contract"), _role("contractuele relaties|contrat|relations contractuelles")),
        Option(
            "contract_backup",
            say("Contract (back-up)"),
            _role(
                "contractuele relaties back-up|contract reserve|contract vervanger|"
                "contrat back-up|contrat suppléant|relations contractuelles back-up"
            ),
        ),
        Option(
            "metering",
            say("Metering"),
            _role("meting|metingen|tellingen en metingen|comptage|mesurage|comptages et mesures|comptage et mesure"),
        ),
        Option(
            "gas_quality",
            say("Gas quality and odorisation"),
            _role(
                "gaskwaliteit|gaskwaliteit en odorisatie|kwaliteit & odorisatie|kwaliteit & odorisatie van het gas|"
                "kwaliteit en odorisatie van het gas|qualité du gaz|qualité du gaz et odorisation|"
                "qualité & odorisation du gaz|qualité et odorisation du gaz"
            ),
        ),
        Option(
            "maintenance",
            say("Maintenance and operation"),
            _role(
                "onderhoud|onderhoud & exploitatie|onderhoud en exploitatie|entretien|entretien & exploitation|"
                "entretien et exploitation|maintenance & exploitation|maintenance et exploitation"
            ),
        ),
        Option(
            "cathodic_protection", say("Cathodic protection"), _role("kathodische bescherming|protection cathodique")
        ),
        Option("billing", say("Billing"), _role("invoicing|facturatie|facturation")),
    )
)

PARTY = Column(
    "party",
    say("Party"),
    Text(),
    help=say("The party’s code or name. Default: your own."),
    en="dso",
    nl="Partij|netbeheerder|DNB",
    fr="Partie|gestionnaire de réseau|GRD",
)
_PHONE = Column(
    "phone",
    say("Telephone"),
    Phone(),
    en="telephone|tel|phone number|telephone number",
    nl="Telefoon|telefoonnummer|tel nr",
    fr="Téléphone|numéro de téléphone",
)

CONTACTS = Table(
    "contacts",
    say("Contacts"),
    (
        PARTY,
        Column("role", say("Role"), ROLE, required=True, nl="Rol", fr="Rôle"),
        Column("name", say("Name"), Text(), required=True, nl="Naam", fr="Nom"),
        Column("function", say("Function"), Text(), en="job title", nl="Functie", fr="Fonction"),
        Column("address", say("Address"), Text(200), nl="Adres", fr="Adresse"),
        _PHONE,
        Column(
            "mobile",
            say("Mobile number"),
            Phone(mobile=True),
            en="mobile number|mobile phone",
            nl="Mobiel|gsm|gsm-nummer|mobiel nummer",
            fr="GSM|portable|numéro de GSM|numéro de mobile",
        ),
        Column(
            "email",
            say("E-mail address"),
            Email(),
            en="e-mail address|mail",
            nl="E-mail|e-mailadres",
            fr="E-mail|courriel|adresse e-mail",
        ),
        Column(
            "language",
            say("Language"),
            LANGUAGE,
            help=say("Of the messages to this person. Default: the party’s."),
            nl="Taal",
            fr="Langue",
        ),
    ),
    nl="Contactpersonen|contacten",
    fr="Contacts|personnes de contact",
)

INVOICING = Table(
    "invoicing",
    say("Invoicing"),
    (
        PARTY,
        Column(
            "company",
            say("Name and legal form"),
            Text(200),
            required=True,
            may_be_empty=True,
            en="name and legal form",
            nl="Naam en juridische vorm|onderneming|te factureren onderneming",
            fr="Nom et forme juridique|entreprise|société",
        ),
        PARTIES["enterprise_number"],
        Column(
            "registered_office",
            say("Registered office"),
            Text(200),
            nl="Maatschappelijke zetel|adres van de maatschappelijke zetel",
            fr="Siège social|adresse du siège social",
        ),
        Column(
            "mailing_address",
            say("Mailing address"),
            Text(200),
            help=say("Where invoices are sent."),
            nl="Verzendingsadres|naam en verzendingsadres|facturatieadres",
            fr="Adresse d’envoi|nom et adresse d’envoi|adresse de facturation",
        ),
    ),
    nl="Facturatie",
    fr="Facturation",
)

RECORDED_CALLS = Table(
    "recorded_calls",
    say("Calls that may be recorded"),
    (
        PARTY,
        Column("service", say("Service"), Text(), required=True, may_be_empty=True, nl="Dienst", fr="Service"),
        Column("person", say("Person"), Text(), nl="Persoon", fr="Personne"),
        _PHONE.but(required=True),
    ),
    nl="Opgenomen gesprekken|gesprekken die mogen worden opgenomen",
    fr="Appels enregistrés|appels pouvant être enregistrés",
)

TABLES = (CONTACTS, INVOICING, RECORDED_CALLS)
