from accounts.personal_data import PersonalData

PERSONAL_DATA = PersonalData()
