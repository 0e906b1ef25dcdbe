"""The specification of each message, by its subject."""

from formats.mia.messages import allocation, factors, infeed, master_data, metering, process

SPECS = {
    spec.layout.subject.upper(): spec
    for spec in (
        master_data.PORTFOLIO,
        master_data.CLIENTSWITCH,
        master_data.PRODUCTIONSWITCH,
        metering.HMETERING,
        metering.DMETERING,
        allocation.ALLOCATION,
        allocation.ICFDAI,
        factors.GRF,
        factors.KCF,
        factors.KCFD,
        infeed.INFEED,
        process.FEEDBACK,
        process.BROADCAST,
        process.FAULTMESSAGE,
    )
}
