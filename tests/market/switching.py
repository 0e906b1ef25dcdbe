from core.scope import SYSTEM, unscoped
from core.writing import Batch
from market.models import Participant, Switches
from market.processes import Edition, Process


def switch_on(*processes, edition=Edition.MIG6):
    """These, or else all. The others go off."""
    with unscoped():
        batch = Batch(SYSTEM)
        on = {process.value: not processes or process in processes for process in Process}
        batch.save(Switches, Switches.objects.first(), on | {"edition": edition})
        batch.commit()


def participant(role, gln, name, **dates):
    with unscoped():
        if found := Participant.objects.filter(role=role, gln=gln).first():
            return found
        batch = Batch(SYSTEM)
        made = batch.save(Participant, None, {"role": role, "gln": gln, "name": name, **dates})
        batch.commit()
        return made
